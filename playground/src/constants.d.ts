// `build/main.ts` gives these their values.

declare const CORE_WORKER: string;
declare const LAYOUT_WORKER: string;
declare const EXAMPLES: import("./work/program").Example[];
declare const VERSION: string;
/** The text of `page.html`. */
declare const SKELETON: string;
