/// <reference types="@moddable/typings/file.d.ts" />
/// <reference types="@moddable/typings/preference.d.ts" />

/** Each board's manifest maps its folder to `board/`. */
declare module "board/index" {
  export const board: import("../board.js").Board;
}

/** The C function `name`. XS makes a method that only forwards its arguments to it that very function. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- the C side fixes the type
declare function native<Result = void>(name: string): (this: unknown, ...args: unknown[]) => Result;

/** A base class for objects that carry C data, which the C function `destructor` frees. */
declare function Native(destructor: string): new () => object;
