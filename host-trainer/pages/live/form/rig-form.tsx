import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { isAllowed } from "../../../../shared/settings-checks.js";
import { SETTINGS } from "../../../../shared/settings.js";
import { type FormProps, Row } from "./fields.js";
import { type Group, layOut } from "./layout.js";
import { isFormKey } from "./words.js";

/** The essentials, and the rest folded away unless something in it is wrong. */
export function RigForm(form: FormProps): VNode {
  const { reading, file } = form;
  const wrong = [...file.typed]
    .flatMap(([key, value]) => (isAllowed(SETTINGS[key], value) ? [] : key))
    .concat(reading.problem?.key ?? [])
    .filter(isFormKey);
  const { essential, more } = layOut(file.settings, reading.board, wrong);
  const [unfolded, unfold] = useState(false);
  const hidesProblem = more.some(({ rows }) => rows.flat().some((key) => wrong.includes(key)));
  const show = ({ heading, rows }: Group): VNode => (
    <fieldset key={heading}>
      <legend>{heading}</legend>
      {rows.map((keys) => (
        <Row key={keys[0]} keys={keys} {...form} />
      ))}
    </fieldset>
  );
  return (
    <div id="rig-form">
      {essential.map(show)}
      <details
        id="more"
        open={unfolded || hidesProblem}
        onToggle={({ currentTarget }) => unfold(currentTarget.open)}
      >
        <summary>More settings</summary>
        {more.map(show)}
      </details>
    </div>
  );
}
