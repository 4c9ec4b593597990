/** report/bundle.ts has these bundled as text. */
declare module "*.svg" {
  const text: string;
  export default text;
}
