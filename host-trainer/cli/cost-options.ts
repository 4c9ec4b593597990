import { type Command, InvalidArgumentError } from "commander";
import { numberIn, numbersOf } from "./arguments.js";

function parseStateWeights(text: string): number[] {
  const weights = numbersOf(text);
  if (weights.length === 4 && weights[0] > 0 && weights.every((weight) => weight >= 0 && weight <= 1e9))
    return weights;
  throw new InvalidArgumentError("Give four weights from 0 to 1e9, the first above 0, such as 800,0,400,0.");
}

/** Adds the flags that say what the controller should minimise. */
export function addCostFlags(command: Command): Command {
  return command
    .option(
      "--Q <S,V,ALPHA,OMEGA>",
      "the cost of position error, velocity, plate angle and plate rate",
      parseStateWeights,
    )
    .option("--R <R>", "the cost of the command", numberIn(0, 1e9));
}
