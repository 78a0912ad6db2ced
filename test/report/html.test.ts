import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium } from "playwright-core";
import { formatReport, type Report } from "policycheck";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { folder } from "../support/command.js";
import { filledWith, finding, incomplete, manifest, mixed, reportOf } from "./sample.js";

const executablePath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((directory) => join(directory, name)))
  .find(existsSync);

const many = reportOf(Array.from({ length: 450 }, (_, i) => finding({ resource: { name: `Pod/shop/web-${i}` } })));

describe.skipIf(executablePath === undefined && process.env.CI !== "true")(
  "html in Chromium (needs it on PATH)",
  () => {
    let browser: Browser;

    beforeAll(async () => {
      if (executablePath === undefined) throw new Error("install Chromium: no chromium or google-chrome is on PATH");
      const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync"];
      browser = await chromium.launch({ executablePath, args });
    });
    afterAll(() => browser?.close());

    /** Opens the report from a file. The page may load nothing else, and may log no error. */
    async function open(report: Report, options = {}) {
      const url = pathToFileURL(
        join(folder({ "report.html": formatReport("html", report, { sourceText: () => manifest }) }), "report.html"),
      ).href;
      const page = await browser.newPage({ offline: true, ...options });
      const problems: string[] = [];
      page.on("console", (message) => problems.push(message.text()));
      page.on("pageerror", (error) => problems.push(error.message));
      page.on("request", (request) => request.url() !== url && problems.push(request.url()));
      onTestFinished(async () => {
        await page.close();
        expect(problems).toEqual([]);
      });
      await page.goto(url);
      return { page, rows: page.locator("#findings tbody tr:visible") };
    }

    test("has a card for each rule, listing the resources at fault", async () => {
      const { page } = await open(mixed);
      const cards = page.getByRole("article");
      expect(await page.getByRole("heading", { level: 1 }).textContent()).toBe("Failed");
      expect(await cards.locator(".badge").allTextContents()).toEqual(["Fail", "Warn"]);
      expect(await cards.nth(1).getByRole("listitem").allTextContents()).toEqual([
        'image "nginx" has no <tag> Pod/shop/web · web.yaml:3',
      ]);
      await page.getByText("Pass: 1 rule").click();
      expect(await cards.locator(".badge").allTextContents()).toEqual(["Fail", "Warn", "Pass"]);
      expect(await cards.first().getByRole("listitem").allTextContents()).toEqual(["Pod/shop/web web.yaml:4"]);
      expect(await cards.first().getByRole("link").getAttribute("href")).toBe("https://example.org/no-privileged");
    });

    test("the findings start near the top however many rules fail, and show their source", async () => {
      const findings = Array.from({ length: 60 }, (_, i) => finding({ rule: { id: `rule-${i}`, namespace: "main" } }));
      const { rows } = await open(reportOf(findings), { viewport: { width: 1280, height: 900 } });
      expect((await rows.first().boundingBox())?.y).toBeLessThan(900);
      expect(await rows.first().locator("pre").textContent()).toContain(
        "4 │   privileged: true\n  │   ^^^^^^^^^^^^^^^^",
      );
    });

    test("charts compliance by severity, rule and namespace", async () => {
      const { page } = await open(mixed);
      const chart = (name: string) => page.getByRole("figure", { name });
      expect(await page.getByRole("img", { name: "33% of rules passed" }).isVisible()).toBe(true);
      expect(await chart("by severity").locator(".figure").allTextContents()).toEqual(["0 of 1", "1 of 1", "0 of 1"]);
      expect(await chart("by rule").locator(".name").allTextContents()).toEqual(["no-privileged", "main.warn"]);
      const bar = chart("by namespace").locator("svg");
      const [whole, failures] = [await bar.boundingBox(), await bar.locator(".failure").boundingBox()];
      expect(Number(failures?.width) / Number(whole?.width)).toBeCloseTo(0.5);
    });

    test("filters the table", async () => {
      const { page, rows } = await open(mixed);
      expect(await rows.count()).toBe(3);
      await page.getByLabel("Search").fill("PRIVILEGED pod/");
      expect(await rows.count()).toBe(2);
      await page.getByLabel("Namespace or module", { exact: true }).selectOption("billing");
      expect(await rows.allTextContents()).toEqual([expect.stringContaining("needs raw disks")]);
      await page.getByLabel("Result").selectOption("failure");
      expect(await page.getByRole("status").textContent()).toBe("No finding matches");
    });

    test("shows a long table in parts, and searches all of it", async () => {
      const { page, rows } = await open(many);
      expect(await rows.count()).toBe(200);
      await page.getByRole("button", { name: "Show more" }).click();
      expect(await page.getByRole("status").textContent()).toBe("Showing 400 of 450");
      await page.getByLabel("Search").fill("web-449");
      expect(await rows.count()).toBe(1);
    });

    test("shows every finding when scripts are blocked", async () => {
      const { page, rows } = await open(many, { javaScriptEnabled: false });
      expect(await rows.count()).toBe(450);
      expect(await page.getByRole("search").count()).toBe(0);
    });

    test("keeps markup in any field as text", async () => {
      const text = `"'></td></script><img src=x onerror="console.log(1)"> &amp; ##[a]`;
      const { page, rows } = await open(filledWith(text));
      expect(await page.locator("img").count()).toBe(0);
      expect(await page.getByRole("heading", { level: 3 }).textContent()).toBe(text);
      await page.getByLabel("Rule", { exact: true }).selectOption(text);
      expect(await rows.count()).toBe(5);
    });

    test("passes no rule when a file could not be checked", async () => {
      const { page } = await open(incomplete);
      expect(await page.locator(".card .badge").allTextContents()).toEqual(["Incomplete", "Incomplete", "Incomplete"]);
    });

    test("fits a phone's screen", async () => {
      const { page } = await open(filledWith("x".repeat(300)), { viewport: { width: 360, height: 640 } });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    });
  },
);
