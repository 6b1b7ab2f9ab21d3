// Lays out a control-flow graph. That can take seconds, so it too has a worker.

import { startWorker } from "../browser";
import type { GraphNode } from "../core/protocol";

const MOST_NODES = 300;

/** The measures of the graph's text, in pixels. */
export const TEXT = { character: 7.3, line: 18, margin: 8 };

export interface Point {
  x: number;
  y: number;
}

/** It is placed by its top left corner. */
export interface Box extends Point {
  width: number;
  height: number;
  node: GraphNode;
}

export interface Drawing {
  width: number;
  height: number;
  boxes: Box[];
  edges: { points: Point[]; isSure: boolean }[];
}

export class Layout {
  private readonly worker = startWorker(LAYOUT_WORKER);

  draw(nodes: GraphNode[]): Promise<Drawing> {
    const advice = "`gfsc FILE --emit dot` writes the graph for Graphviz";
    return new Promise((resolve, reject) => {
      if (nodes.length > MOST_NODES) throw new Error(`only ${MOST_NODES} blocks can be drawn here; ${advice}`);
      this.worker.onmessage = ({ data }: MessageEvent<Drawing>) => resolve(data);
      this.worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(`this graph could not be laid out; ${advice}`));
      };
      this.worker.postMessage(nodes);
    });
  }

  end(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
  }
}
