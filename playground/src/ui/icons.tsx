// Each is one path on a grid of 16 by 16.

import type { JSX } from "preact";

const OUTLINES = {
  add: "M8 3v10M3 8h10",
  back: "M10 3.5 5.5 8l4.5 4.5",
  close: "m4 4 8 8m0-8-8 8",
  download: "M8 2v8M4.5 7 8 10.5 11.5 7M3 13.5h10",
  find: "M7 11.5a4.5 4.5 0 1 0 0-9 4.5 4.5 0 0 0 0 9ZM10.3 10.3 14 14",
  format: "M2.5 3h11M6 6.3h7.5M6 9.7h5M2.5 13h8",
  forward: "M6 3.5 10.5 8 6 12.5",
  info: "M8 14.5a6.5 6.5 0 1 0 0-13 6.5 6.5 0 0 0 0 13ZM8 7.5V11M8 5v.1",
  link: "M6.5 9.5l3-3M7 4.5l1-1a3.18 3.18 0 0 1 4.5 4.5l-1 1M9 11.5l-1 1A3.18 3.18 0 0 1 3.5 8l1-1",
  moon: "M13.5 9.5a5.8 5.8 0 1 1-7-7 5 5 0 0 0 7 7Z",
  open: "M2 12.5v-9h4L7.5 5H14v7.5Z",
  out: "M3 13h3a4 4 0 0 0 4-4V3M7 6l3-3 3 3",
  over: "M2 9a6 6 0 0 1 11-2M13.5 3v4.3H9.2M8 12.5v.1",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  restart: "M2.5 8a5.5 5.5 0 1 0 1.8-4.1L2.5 5.7M2.5 2.2v3.5H6",
  sun: "M8 10.8a2.8 2.8 0 1 0 0-5.6 2.8 2.8 0 0 0 0 5.6ZM8 1v1.5M8 13.5V15M1 8h1.5M13.5 8H15M3 3l1 1M12 12l1 1M3 13l1-1M12 4l1-1",
  tick: "m3.5 8.5 3 3 6-7",
  toEnd: "m2.5 4 4 4-4 4M7 4l4 4-4 4M13.5 3.5v9",
  toStart: "m13.5 4-4 4 4 4M9 4 5 8l4 4M2.5 3.5v9",
  watch: "M1.5 8S4 3.5 8 3.5 14.5 8 14.5 8 12 12.5 8 12.5 1.5 8 1.5 8ZM8 9.8a1.8 1.8 0 1 0 0-3.6 1.8 1.8 0 0 0 0 3.6Z",
};

const SOLIDS = {
  breakpoint: "M8 11.5a3.5 3.5 0 1 0 0-7 3.5 3.5 0 0 0 0 7Z",
  play: "M5 3.5v9L12.5 8Z",
  stop: "M4.5 4.5h7v7h-7Z",
};

const PATHS = { ...OUTLINES, ...SOLIDS };

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} fill={name in SOLIDS ? "currentColor" : "none"} />
    </svg>
  );
}
