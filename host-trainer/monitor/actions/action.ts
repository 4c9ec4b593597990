import type * as z from "zod";
import { InputError } from "../../errors.js";

/** Takes a request's JSON. What it gives is the reply's. */
export type Action = (body: unknown) => unknown;
/** By URL path. */
export type Actions = Record<string, Action | undefined>;

/** An action whose request must have this shape. */
export function action<Shape extends z.ZodType>(
  shape: Shape,
  act: (request: z.output<Shape>) => unknown,
): Action {
  return (body) => {
    const { data, error } = shape.safeParse(body);
    if (!error) return act(data);
    const [{ path, message }] = error.issues;
    throw new InputError(`The request's ${path.join(".") || "body"} is wrong: ${message}.`);
  };
}
