import { test } from "node:test";
import { alert, button, drop, link, openExample, shows, source, view, visit } from "./browser";

test("a notice goes when its cause is mended", () =>
  visit(link("gfs", "lgo 1"), async (page) => {
    await view(page, "Compile");
    await button(page, "Linux").click();
    await shows(alert(page), /^No executable was made/);
    await source(page).fill("log 1");
    await shows(alert(page), "");

    await page.evaluate(`window.setItem = Storage.prototype.setItem;
      Storage.prototype.setItem = () => { throw new DOMException("", "QuotaExceededError"); }`);
    await source(page).fill("log 2");
    await drop(page, { "essay.pdf": "%PDF-1.7\n\0\0" });
    await shows(alert(page), /will not store your work.*is a PDF/);
    await page.evaluate("Storage.prototype.setItem = setItem");
    await source(page).fill("log 3");
    await shows(alert(page), "");
  }));

test("a notice goes when another program is opened", () =>
  visit("#lang=gfs", async (page) => {
    await shows(alert(page), /could not be opened/);
    await openExample(page, "hello");
    await shows(alert(page), "");
  }));
