// A statement. It comes from whoever wrote the unit, so it is built from Markdown's own elements and never parsed as HTML.

import MarkdownIt from "markdown-it";
import { h, type ComponentChild, type JSX } from "preact";
import { useMemo } from "preact/hooks";

// The page fetches nothing, so a picture becomes a link to it.
const markdown = new MarkdownIt({ html: false }).disable("image");
markdown.validateLink = (address) => /^(https?|mailto):/i.test(address);

type Token = ReturnType<typeof markdown.parse>[number];

export function Markdown({ text }: { text: string }): JSX.Element {
  const contents = useMemo(() => nodesOf(markdown.parse(text, {}).values()), [text]);
  return <div class="statement">{contents}</div>;
}

/** Takes tokens up to the one that closes the element which they are in. */
function nodesOf(tokens: Iterator<Token>): ComponentChild[] {
  const nodes: ComponentChild[] = [];
  for (let next = tokens.next(); !next.done && next.value.nesting >= 0; next = tokens.next()) {
    nodes.push(next.value.nesting === 0 ? leaf(next.value) : element(next.value, nodesOf(tokens)));
  }
  return nodes;
}

function element(token: Token, children: ComponentChild[]): ComponentChild {
  // The items of a tight list have no paragraphs round them.
  if (token.hidden) return children;
  const attributes = {
    a: { href: token.attrGet("href"), target: "_blank", rel: "noreferrer" },
    ol: { start: token.attrGet("start") },
  }[token.tag];
  return h(token.tag, attributes ?? null, children);
}

function leaf({ type, content, children }: Token): ComponentChild {
  switch (type) {
    case "inline":
      return nodesOf((children ?? []).values());
    case "code_inline":
      return <code>{content}</code>;
    case "code_block":
    case "fence":
      return <pre>{content}</pre>;
    case "softbreak":
      return "\n";
    case "hardbreak":
      return <br />;
    case "hr":
      return <hr />;
    default:
      return content;
  }
}
