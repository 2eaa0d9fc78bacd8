// Draws glwire ÷ GLX for each workload and link as an SVG, on a logarithmic scale, with the targets marked.
import type { LinkName } from './race.js';
import { figure, LINK_TITLES, ratio, TARGETS, type Results } from './table.js';

const [LABELS, PANEL, GAP, TOP, ROW, BAR] = [90, 310, 30, 66, 30, 16];
const TICKS = [0.5, 1, 2, 4, 8, 16];
const [LEAST, MOST] = [0.35, 28];
const [INK, FAINT, MET, MISSED] = ['#1f2328', '#d8dee4', '#2f6fb3', '#c8702a'];

const text = (x: number, y: number, content: string, more = ''): string =>
  `<text x="${x}" y="${y}" ${more}>${content}</text>`;
const line = (x: number, top: number, bottom: number, color: string, width = 1): string =>
  `<path d="M${x} ${top}V${bottom}" stroke="${color}" stroke-width="${width}"/>`;

function panel(results: Results, link: LinkName, left: number): string[] {
  const place = (value: number): number =>
    Math.round(left + (PANEL * Math.log(Math.min(Math.max(value, LEAST), MOST) / LEAST)) / Math.log(MOST / LEAST));
  const bottom = TOP + ROW * results.size;
  const grid = TICKS.flatMap((tick) => [
    line(place(tick), TOP, bottom, tick === 1 ? '#8c959f' : FAINT),
    text(place(tick), bottom + 16, `${tick}×`, 'text-anchor="middle"'),
  ]);
  const bars = [...results].flatMap(([workload, ways], row) => {
    const value = ratio(ways, `glwire ${link}`, `GLX ${link}`)!;
    const target = TARGETS[workload][link];
    const top = TOP + ROW * row + (ROW - BAR) / 2;
    const [from, to] = [place(Math.min(value, 1)), place(Math.max(value, 1))];
    return [
      `<rect x="${from}" y="${top}" width="${Math.max(to - from, 1)}" height="${BAR}" fill="${value >= target ? MET : MISSED}"/>`,
      line(place(target), top - 4, top + BAR + 4, INK, 2),
      text(Math.max(to, place(target)) + 6, top + BAR - 3, figure(Number(value.toFixed(2)))),
    ];
  });
  return [text(left, TOP - 10, LINK_TITLES[link], 'font-weight="bold"'), ...grid, ...bars];
}

export function plot(results: Results, links: readonly LinkName[]): string {
  const [width, height] = [LABELS + 2 * PANEL + GAP + 10, TOP + ROW * results.size + 28];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="sans-serif" font-size="13" fill="${INK}">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    text(10, 24, 'Frames a second, glwire ÷ indirect GLX. A black mark is the target; an orange bar misses it.'),
    ...[...results.keys()].map((workload, row) => text(10, TOP + ROW * row + 20, workload)),
    ...links.flatMap((link, i) => panel(results, link, LABELS + i * (PANEL + GAP))),
    '</svg>\n',
  ].join('\n');
}
