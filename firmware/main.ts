import { board } from "board/index";
import { Rig } from "./rig.js";

const rig = new Rig(board);
board.run(
  () => rig.tick(),
  () => rig.abort(),
);
