import { formatNumber } from "../../report/chart-data.js";
import { Tooltip } from "./tooltip.js";

/** Makes every view from above tell where the point nearest to the pointer is. */
export function readPlans(): void {
  for (const figure of document.querySelectorAll<HTMLElement>(".plan")) {
    const svg = figure.querySelector("svg");
    const marker = figure.querySelector("circle");
    if (!svg || !marker) continue;
    const tooltip = new Tooltip(figure);
    const toMillimetres = (units: number): string =>
      formatNumber(Number((units * Number(figure.dataset.millimetresPerUnit)).toFixed(1)));
    const points = [...svg.querySelectorAll("polyline")].flatMap((line) =>
      [...line.points].map(({ x, y }) => ({ x, y, line })),
    );
    if (points.length === 0) continue;

    const read = ({ clientX, clientY }: MouseEvent): void => {
      const pointer = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()?.inverse());
      const distance = ({ x, y }: { x: number; y: number }): number =>
        Math.hypot(x - pointer.x, y - pointer.y);
      const { x, y, line } = points.reduce((a, b) => (distance(b) < distance(a) ? b : a));
      marker.setAttribute("transform", `translate(${x} ${y})`);
      marker.style.visibility = "visible";
      tooltip.show(clientX, clientY, [
        { text: line.dataset.label ?? "", colour: getComputedStyle(line).stroke },
        { text: `x ${toMillimetres(x)} mm, y ${toMillimetres(-y)} mm` },
      ]);
    };
    svg.addEventListener("mousemove", read);
    svg.addEventListener("mouseleave", () => {
      marker.style.visibility = "hidden";
      tooltip.hide();
    });
  }
}
