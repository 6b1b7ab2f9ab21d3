// The compiler's messages are written for the command line. The page has controls in place of its options.

const REWORDINGS: [RegExp, string][] = [
  [/`gfsc run --checks` looks for the cause/g, "switch on Checks to look for the cause"],
  [/give a file with --data/g, "switch on Data"],
  [/a file of data goes after --data/g, "data goes in the box that the Data switch shows"],
  [/(?:use|say so with) --lang [\w-]+/g, "choose that language at the top of the page"],
  [/add --one/g, "switch on “All of it is one student's”"],
  [/name (that folder itself|the folder)/g, "drop $1"],
];

export function forThePage(message: string): string {
  let text = message;
  for (const [pattern, replacement] of REWORDINGS) text = text.replace(pattern, replacement);
  return text;
}
