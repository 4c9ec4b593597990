// A name in the style of C and Python, and back. A lone capital, such as the weight Q, stays as it is.

export const snakeCase = (name: string): string =>
  name.replace(/(?<=[a-z])[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

export const camelCase = (name: string): string =>
  name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
