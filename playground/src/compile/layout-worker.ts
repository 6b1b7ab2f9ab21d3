// Is sent a graph's nodes, and replies with its drawing.

import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from "@dagrejs/dagre";
import type { GraphNode } from "../core/protocol";
import { TEXT, type Drawing } from "./layout";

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
  for (const { name, lines } of nodes) {
    const texts = lines.length > 0 ? lines.map(({ text }) => text) : [` ${name} `];
    const longest = texts.reduce((most, text) => Math.max(most, text.length), 0);
    const [width, height] = [TEXT.character * longest + 2 * TEXT.margin, TEXT.line * texts.length + TEXT.margin];
    graph.setNode(key(name), { width, height });
  }
  for (const { name, edges } of nodes) for (const { to } of edges) graph.setEdge(key(name), key(to), {});
  layout(graph);

  const boxes = nodes.map((node) => {
    const { x = 0, y = 0, width, height } = graph.node(key(node.name));
    return { x: x - width / 2, y: y - height / 2, width, height, node };
  });
  const edges = nodes.flatMap(({ name, edges }) =>
    edges.map(({ to, isSure }) => ({ points: graph.edge(key(name), key(to)).points ?? [], isSure })),
  );
  const { width = 0, height = 0 } = graph.graph();
  return { width, height, boxes, edges };
}

onmessage = ({ data }: MessageEvent<GraphNode[]>) => postMessage(draw(data));
