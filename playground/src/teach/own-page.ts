// This page's own file, from which a hand-out is made.

/**
 * A page that is opened from a file cannot read that file. The document as it stands would have whatever a site or an
 * extension has added, so the parts are put into `page.html` again, just as the build did.
 */
export function ownPage(): string {
  return SKELETON.replace(
    /\/\* (\w+) \*\//g,
    (_, id: string) => document.getElementById(id)?.textContent?.trim() ?? "",
  );
}
