/** Markup that is safe to put in a page as it is. */
export class Html {
  constructor(readonly markup: string) {}
}

/** Strings and numbers are text, whatever they hold. `undefined` and `false` leave nothing. */
export type Content = Html | string | number | undefined | false | readonly Content[];

function toMarkup(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === undefined || content === false) return "";
  if (typeof content === "object") return content.map(toMarkup).join("");
  return String(content)
    .replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, "\uFFFD")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/**
 * A template tag that escapes every value, in text and in quoted attributes alike.
 *
 * @example markup`<p title="${name}">${warnings.map((warning) => markup`<b>${warning}</b>`)}</p>`
 */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, i) => part + toMarkup(values[i])).join(""));
}
