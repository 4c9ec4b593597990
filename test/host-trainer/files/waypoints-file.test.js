import { expect, test } from "vitest";
import { readWaypointsFile } from "../../../host-trainer/files/waypoints-file.js";
import { tempFile } from "../../support/cli.js";

const read = (text) => readWaypointsFile(tempFile("path.csv", text));

test.each([
  "0,0.25\n-0.125,0",
  "x,y\n0,0.25\n-0.125,0\n",
  "\uFEFFY (mm);X (mm)\r\n250,0;0\r\n\r\n0;-125\r\n",
  "# a corner\n,x,y,name\n0,0,0.25,top\n1,-0.125,0,left\n",
])("reads places from %j", (text) => {
  expect(read(text)).toEqual([
    { x: 0, y: 0.25 },
    { x: -0.125, y: 0 },
  ]);
});

test.each(["0 0 0.25\n1.5 0.5 0\n", "Time [ms],x [cm],y [cm]\n0,0,25\n1500,50,0\n"])(
  "reads times from %j",
  (text) => {
    expect(read(text)).toEqual([
      { t: 0, x: 0, y: 0.25 },
      { t: 1.5, x: 0.5, y: 0 },
    ]);
  },
);

test.each([
  ["x,y\n0,0\n0.1,oops\n0.2,0\n", 'line 3 has no number in column 2 ("y")'],
  ["#N/A,0\n0.1,0\n0.2,0\n", "line 1 has no number in column 1"],
  ["0.1\n0.1,0\n0.2,0\n", "line 1, with too few cells"],
  ["0,0\n0.1,0\n0.2,0.1\nback\n", "line 4, with no numbers"],
  ["x [px],y [px]\n1,2\n", "no known unit of length"],
  ["a,b\n1,2\n", "does not name the columns x and y"],
  ["when,x,y\n0,0,0\n2,0.1,0\n", "may be the time"],
  ["1,2,3,4\n", "neither two nor three columns"],
])("refuses %j", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
