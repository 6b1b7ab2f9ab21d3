// Is sent a graph's nodes, and replies with its drawing.

import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from "@dagrejs/dagre";
import type { GraphNode } from "../core/protocol";
import { TEXT, type Box, type Drawing, type Point } from "./layout";

/** dagre draws a block's edge to itself badly. That one is ours, and has this much room on each side of the block. */
const LOOP = 24;

function roomForLoop({ name, edges }: GraphNode): number {
  return edges.some(({ to }) => to === name) ? LOOP : 0;
}

function draw(given: GraphNode[]): Drawing {
  // The first node is where the layout starts from, which makes the edges that close loops point up.
  const isStart = ({ lines }: GraphNode): boolean => lines.length === 0;
  const nodes = [...given.filter(isStart), ...given.filter((node) => !isStart(node))];
  for (const { to } of given.flatMap(({ edges }) => edges)) {
    if (!nodes.some(({ name }) => name === to)) nodes.push({ name: to, lines: [], edges: [] });
  }
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ ranksep: 34, nodesep: 28, edgesep: 14, marginx: 16, marginy: 16 });
  // A name that is a number would be put before the others.
  const key = (name: string): string => `node ${name}`;
  for (const node of nodes) {
    const { name, lines } = node;
    const texts = lines.length > 0 ? lines.map(({ text }) => text) : [` ${name} `];
    const longest = texts.reduce((most, text) => Math.max(most, text.length), 0);
    const [width, height] = [TEXT.character * longest + 2 * TEXT.margin, TEXT.line * texts.length + TEXT.margin];
    graph.setNode(key(name), { width: width + 2 * roomForLoop(node), height });
  }
  for (const { name, edges } of nodes) {
    for (const { to } of edges.filter(({ to }) => to !== name)) graph.setEdge(key(name), key(to), {});
  }
  layout(graph);

  const boxes = nodes.map((node) => {
    const { x = 0, y = 0, width: taken, height } = graph.node(key(node.name));
    const width = taken - 2 * roomForLoop(node);
    return { x: x - width / 2, y: y - height / 2, width, height, node };
  });
  const edges: Drawing["edges"] = [];
  for (const box of boxes) {
    for (const { to, isSure } of box.node.edges) {
      const target = boxes.find(({ node }) => node.name === to) ?? box;
      const points = target === box ? loopOf(box) : (graph.edge(key(box.node.name), key(to)).points ?? []);
      // Each end was put on the outside of any room for a loop.
      const last = points.length - 1;
      edges.push({
        isSure,
        points: points.map((point, index) =>
          index === 0 ? within(box, point) : index === last ? within(target, point) : point,
        ),
      });
    }
  }
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, boxes, edges };
}

function loopOf({ x, y, width, height }: Box): Point[] {
  const [right, top, bottom] = [x + width, y + TEXT.margin, y + height - TEXT.margin];
  return [
    { x: right, y: bottom },
    { x: right + LOOP, y: bottom },
    { x: right + LOOP, y: top },
    { x: right, y: top },
  ];
}

function within(box: Box, { x, y }: Point): Point {
  return { x: Math.min(Math.max(x, box.x), box.x + box.width), y };
}

onmessage = ({ data }: MessageEvent<GraphNode[]>) => postMessage(draw(data));
