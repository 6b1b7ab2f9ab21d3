// The control-flow graph, drawn.

import type { JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { isSamePlace } from "../core/protocol";
import type { Editor } from "../editor/editor";
import { TEXT, type Box, type Drawing, type Point } from "./layout";

export function Graph({ drawing, editor }: { drawing: Drawing; editor: Editor }): JSX.Element {
  const [cursor, holder] = [editor.cursor.value, useRef<HTMLDivElement>(null)];
  useLayoutEffect(() => {
    holder.current?.querySelector(".lit")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, [cursor, drawing]);

  function box({ x, y, width, height, node: { name, lines } }: Box): JSX.Element {
    const baseline = (index: number): number => TEXT.margin / 2 + TEXT.line * (index + 0.72);
    return (
      <g key={name} transform={`translate(${x} ${y})`}>
        <rect
          class={lines.length > 0 ? "block" : "terminal"}
          width={width}
          height={height}
          rx={lines.length > 0 ? 6 : height / 2}
        />
        {lines.length === 0 && (
          <text x={width / 2} y={baseline(0)} text-anchor="middle">
            {name}
          </text>
        )}
        {lines.map(({ text, place }, index) => (
          <g class="instruction" onClick={() => place && editor.goTo(place)}>
            <rect
              class={isSamePlace(place, cursor) ? "lit" : "unlit"}
              x={1}
              y={TEXT.margin / 2 + TEXT.line * index}
              width={width - 2}
              height={TEXT.line}
            />
            <text x={TEXT.margin} y={baseline(index)}>
              {text}
            </text>
          </g>
        ))}
      </g>
    );
  }

  return (
    <div ref={holder} class="graph" role="group" aria-label="Control-flow graph" tabIndex={0}>
      <svg width={drawing.width} height={drawing.height}>
        <marker id="head" viewBox="0 0 8 8" refX={8} refY={4} markerWidth={6} markerHeight={6} orient="auto">
          <path d="M0 0 8 4 0 8Z" />
        </marker>
        {drawing.edges.map(({ points, isSure }) => (
          <path class={isSure ? "edge" : "edge likely"} d={curve(points)} marker-end="url(#head)" />
        ))}
        {drawing.boxes.map(box)}
      </svg>
    </div>
  );
}

/** Each point on the way rounds the corner between the middles of its two stretches. */
function curve(points: Point[]): string {
  const parts = points.map(({ x, y }, index) => {
    const next = points[index + 1];
    if (index === 0 || !next) return `${index === 0 ? "M" : "L"}${x} ${y}`;
    return `Q${x} ${y} ${(x + next.x) / 2} ${(y + next.y) / 2}`;
  });
  return parts.join("");
}
