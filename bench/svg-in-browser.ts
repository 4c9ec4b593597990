// The outlines of an SVG as a browser lays them out. This shares no code with the reader that it checks.
import type { Point } from "../shared/corner-map.js";

/**
 * Runs in a blank page, so it holds all that it needs. Each outline is in CSS pixels with y upward, and a closed one
 * ends where it began. `step` is the spacing of the points on a curve. Returns nothing if the XML does not parse.
 */
export function outlinesInBrowser({ text, step }: { text: string; step: number }): string | undefined {
  const parsed = new DOMParser().parseFromString(text.trimStart(), "image/svg+xml");
  const root = document.importNode(parsed.documentElement, true);
  if (parsed.querySelector("parsererror") || !(root instanceof SVGSVGElement)) return undefined;
  const make = <Name extends keyof SVGElementTagNameMap>(name: Name): SVGElementTagNameMap[Name] =>
    document.createElementNS("http://www.w3.org/2000/svg", name);
  document.body.replaceChildren(root);

  const sized = ["width", "height"].every((name) =>
    /^[\d.]+(?:px|pt|pc|mm|cm|in|em)?$/.test(root.getAttribute(name) ?? ""),
  );
  const { width, height } = sized
    ? { width: root.width.baseVal.value, height: root.height.baseVal.value }
    : root.viewBox.baseVal;
  // A browser rounds a page's size, so the page is laid out larger and measured at its own size.
  const zoom = root.viewBox.baseVal.width > 0 ? 10_000 / width : 1;
  root.style.cssText += ";position:absolute;left:0;top:0;margin:0;padding:0;border:0";
  if (width > 0) root.style.cssText += `;width:${zoom * width}px;height:${zoom * height}px`;

  /** A script cannot see into a `use`, so it is replaced with the group that SVG defines it as. */
  function expand(use: SVGUseElement): Element {
    const group = make("g");
    for (const { name, value } of use.attributes)
      if (!/href|^id$|:/.test(name)) group.setAttribute(name, value);
    const shift = group.appendChild(make("g"));
    shift.setAttribute("transform", `translate(${use.x.baseVal.value} ${use.y.baseVal.value})`);
    let copy = root.querySelector(`[id="${CSS.escape(use.href.baseVal.slice(1))}"]`)?.cloneNode(true);
    if (copy instanceof SVGSymbolElement) {
      const svg = make("svg");
      for (const { name, value } of copy.attributes) if (!name.includes(":")) svg.setAttribute(name, value);
      svg.append(...copy.childNodes);
      copy = svg;
    }
    if (copy instanceof SVGSVGElement)
      for (const { name, value } of use.attributes)
        if (/^(width|height)$/.test(name)) copy.setAttribute(name, value);
    if (copy) shift.append(copy);
    use.after(group);
    return group;
  }

  function sample(shape: SVGGeometryElement, spacing: number): DOMPoint[] {
    const length = shape.getTotalLength();
    const count = Math.min(4000, Math.max(4, Math.ceil(length / spacing)));
    return Array.from({ length: count + 1 }, (_, index) => shape.getPointAtLength((length * index) / count));
  }

  /** Measures a path one segment at a time, which is quick and finds every corner. `data` is in absolute form. */
  function subpathsOf(data: string, spacing: number): DOMPoint[][] {
    const subpaths: DOMPoint[][] = [];
    const probe = make("path");
    document.body.appendChild(make("svg")).append(probe);
    // S and T stay with the segment that they continue.
    for (const [segment] of data.matchAll(/[CS][^MZLHVCQAT]*|[QT][^MZLHVCQAS]*|[MZLHVA][^A-Z]*/g)) {
      const points = subpaths.at(-1) ?? [];
      const at = points.at(-1) ?? new DOMPoint();
      const plain = /^([ML]) (\S+) (\S+) ?$/.exec(segment);
      const pieces = plain ? [] : segment.split(/(?=[ST])/);
      if (plain?.[1] === "M") subpaths.push([new DOMPoint(Number(plain[2]), Number(plain[3]))]);
      else if (plain) points.push(new DOMPoint(Number(plain[2]), Number(plain[3])));
      else if (segment.startsWith("Z")) points.push(points[0]);
      else {
        probe.setAttribute("d", `M ${at.x} ${at.y} ${segment}`);
        const most = probe.getTotalLength() / (4 * pieces.length);
        points.push(...sample(probe, /^[HV]/.test(segment) ? Infinity : Math.min(spacing, most)).slice(1));
      }
    }
    return subpaths;
  }

  function dataOf(shape: SVGGeometryElement): string | undefined {
    if (shape instanceof SVGPathElement) return getComputedStyle(shape).getPropertyValue("d").slice(6, -2);
    if (!(shape instanceof SVGPolylineElement || shape instanceof SVGPolygonElement)) return undefined;
    const moves = Array.from(shape.points, ({ x, y }, index) => `${index ? "L" : "M"} ${x} ${y} `);
    return moves.join("") + (shape instanceof SVGPolygonElement ? "Z" : "");
  }

  function hasArea(points: DOMPoint[]): boolean {
    const [first] = points;
    const offsets = points.map(({ x, y }) => [x - first.x, y - first.y]);
    const [u, v] = offsets.reduce((far, next) => (Math.hypot(...next) > Math.hypot(...far) ? next : far));
    return offsets.some(([x, y]) => Math.abs(x * v - y * u) > 1e-5 * (u * u + v * v));
  }

  const outlines: Point[][] = [];
  function measure(shape: SVGGeometryElement, style: CSSStyleDeclaration): void {
    const shows = (paint: string, opacity: string): boolean =>
      !/^none|^rgba.*, 0\)$/.test(paint) && opacity !== "0";
    const filled = shows(style.fill, style.fillOpacity);
    const stroked = shows(style.stroke, style.strokeOpacity) && parseFloat(style.strokeWidth) > 0;
    const matrix = shape.getScreenCTM();
    if (style.visibility !== "visible" || !matrix || !(filled || stroked)) return;
    const { a, b, c, d, e, f } = matrix;
    if (a * d === b * c) return;
    const spacing = (step * zoom) / Math.max(Math.hypot(a, b), Math.hypot(c, d));
    const data = dataOf(shape);
    if (shape instanceof SVGRectElement && shape.width.baseVal.value * shape.height.baseVal.value <= 0)
      return;
    for (const points of data === undefined ? [sample(shape, spacing / 10)] : subpathsOf(data, spacing)) {
      const encloses = filled && hasArea(points);
      if (!encloses && !(stroked && points.some(({ x, y }) => x !== points[0].x || y !== points[0].y)))
        continue;
      if (encloses) points.push(points[0]);
      outlines.push(points.map(({ x, y }) => [(a * x + c * y + e) / zoom, -(b * x + d * y + f) / zoom]));
    }
  }

  function visit(element: Element): void {
    const style = getComputedStyle(element);
    if (style.display === "none" || style.opacity === "0") return;
    if (element instanceof SVGUseElement) visit(expand(element));
    else if (element instanceof SVGGeometryElement) measure(element, style);
    else if (element instanceof SVGSwitchElement)
      [...element.children].filter((child) => child.getClientRects().length > 0).forEach(visit);
    else if (element instanceof SVGElement && ["svg", "g", "a"].includes(element.localName))
      [...element.children].forEach(visit);
  }
  visit(root);
  // As JSON, the points leave the page many times faster.
  return JSON.stringify(outlines);
}
