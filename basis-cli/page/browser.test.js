// Uses the page in Chromium, and holds its numbers against the command's.
// BASIS names the command, CHROMIUM the browser if it is not on the PATH, and SCREENSHOTS a folder for pictures.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { KERNEL } from "./functions.js";
import { collapse } from "./table.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const command = resolve(process.env.BASIS ?? join(root, "target/debug/basis"));
const folder = mkdtempSync(join(tmpdir(), "basis-page-"));
const basis = (...words) => execFileSync(command, words, { cwd: folder, encoding: "utf8" });
let browser;

before(async () => {
  const onPath = process.env.PATH.split(delimiter).map((place) => join(place, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

after(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

/** Runs `use` on the page of a basis, which must raise no error and fetch nothing. */
async function withPage(source, options, use) {
  basis("plot", ...source, "-o", "page.html");
  const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
  const address = pathToFileURL(join(folder, "page.html")).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === address || faults.push(request.url()));
  await page.goto(address);
  await use(page);
  assert.deepEqual(faults, []);
  await page.close();
}

const field = (page, name) => page.getByRole("textbox", { name, exact: true });

async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, name), fullPage: true });
}

async function assertValues(page, source, names) {
  const settings = await Promise.all(
    names.map(async (name) => `--set=${name}=${await field(page, name).inputValue()}`),
  );
  const at = `--at=${await field(page, "t").inputValue()}`;
  for (const order of [0, 1, 2]) {
    const printed = basis("eval", ...source, ...settings, at, `--order=${order}`, "--json");
    const expected = JSON.parse(printed).at[0].values;
    const shown = (await page.locator(`#values td:nth-of-type(${order + 1})`).allTextContents()).map(Number);
    // The logarithms of the two may differ in their last bit.
    const slack = 4 * Number.EPSILON * Math.max(1, ...expected.map(Math.abs));
    assert.equal(shown.length, expected.length);
    assert.ok(
      shown.every((value, i) => Math.abs(value - expected[i]) <= slack),
      `${settings} ${shown} ${expected}`,
    );
  }
}

async function saved(page, button) {
  const [file] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: button }).click()]);
  await file.saveAs(join(folder, file.suggestedFilename()));
  return readFileSync(join(folder, file.suggestedFilename()), "utf8");
}

test("a slider moves by pointer and by key, and a point can be dragged and saved", () =>
  withPage(["Jacobi"], {}, async (page) => {
    await page.getByRole("slider", { name: "k, slider" }).click({ position: { x: 150, y: 15 } });
    await page.getByRole("slider", { name: "d, slider" }).press("PageDown");
    const [k, d] = await Promise.all(["k", "d"].map((name) => field(page, name).inputValue()));
    assert.ok(Number(k) > 0.3 && Number(d) < 2, `${k} ${d}`);
    await field(page, "t").fill("0.37");
    await assertValues(page, ["Jacobi"], ["k", "d"]);

    const [first, comb] = [await saved(page, "Save points"), await page.locator(".comb").getAttribute("d")];
    const box = await page.locator(".handle").nth(1).boundingBox();
    await page.mouse.move(box.x + 20, box.y + 20);
    await page.mouse.down();
    await page.mouse.move(box.x - 60, box.y + 45, { steps: 4 });
    await page.mouse.up();
    const moved = await page.locator(".handle").nth(1).boundingBox();
    assert.ok(Math.hypot(moved.x - box.x + 80, moved.y - box.y - 25) < 2);
    await page.locator(".handle").nth(3).press("ArrowUp");
    const rows = (await saved(page, "Save points")).split("\n");
    assert.deepEqual(
      first.split("\n").flatMap((row, i) => (row === rows[i] ? [] : [i - 1])),
      [1, 3],
    );
    assert.notEqual(await page.locator(".comb").getAttribute("d"), comb);

    const printed = basis("curve", "Jacobi", "Jacobi.csv", `--set=k=${k}`, `--set=d=${d}`, "--at=0.37", "--json");
    const shown = (await page.locator("#point").textContent()).split(",").map(Number);
    assert.ok(JSON.parse(printed).at[0].point.every((value, axis) => Math.abs(value - shown[axis]) < 1e-14));
    assert.match(await saved(page, "Save picture"), new RegExp(`^<svg xmlns=.*Jacobi, k = ${k}.*<path`));
    await screenshot(page, "desktop.png");
  }));

test("every form of table or formula gives the command's numbers, up to the ends of its sliders", async () => {
  const stored = (name) => [join(root, "tests/released/v2.basis"), `--name=${name}`];
  const forms = ["StoredUnbounded", "StoredMoving", "StoredGroup", "StoredRough"].map(stored);
  forms.push(["RationalQuadratic"], [join(root, "tests/released/v4.basis"), "--name=StoredFormula"]);
  for (const source of [["Rope"], ["Clothoid"], ["Tension"], ["Eck"], ["HBezier4"], ...forms]) {
    await withPage(source, {}, async (page) => {
      const names = (await page.locator(".slider var").allTextContents()).slice(0, -1);
      for (const key of ["Home", "End", "PageDown"]) {
        for (const slider of await page.getByRole("slider").all()) await slider.press(key);
        assert.equal(await page.locator("#problem").textContent(), "");
        if (key === "PageDown") await assertValues(page, source, names);
      }
    });
  }
});

test("a wrong value is named, and the pictures keep the last good one", () =>
  withPage(["Jacobi", "--set=k=0.5"], {}, async (page) => {
    const values = await page.locator("#values").textContent();
    for (const text of ["7", "", "half"]) {
      await field(page, "k").fill(text);
      assert.match(await page.getByRole("alert").textContent(), /^k must be a number with 0 <= k/);
      assert.equal(await page.locator("#values").textContent(), values);
    }
    await page.getByRole("button", { name: "Reset" }).click();
    assert.equal(await field(page, "k").inputValue(), "0.5");
  }));

test("it fits a phone", () =>
  withPage(
    ["HBezier4"],
    { viewport: { width: 375, height: 720 }, isMobile: true, colorScheme: "dark" },
    async (page) => {
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 375);
      assert.equal(await page.locator(".scroller").evaluate((table) => table.scrollWidth - table.clientWidth), 0);
      await screenshot(page, "phone.png");
    },
  ));

test("a doc comment stays text", () => {
  const docs = "</script><!-- scripts --><script>alert(1)</script> & <b>";
  writeFileSync(join(folder, "a.basis"), `/// ${docs}\nbasis A { space [1, t]; construct bernstein; }`);
  return withPage(["a.basis"], {}, async (page) => assert.equal(await page.locator("#docs").textContent(), docs));
});

test("a mirrored derivative that vanishes at an end is 0, as in Rust, and not -0", () =>
  withPage(["HBezier3"], {}, async (page) => {
    const { table } = JSON.parse(await page.locator("#data").textContent());
    // The command writes these constants into the page, so the module on disk lacks them.
    Object.assign(KERNEL, JSON.parse((await page.content()).match(/const KERNEL = JSON.parse\('(.*)'\);/)[1]));
    const zeros = collapse(table, [1])
      .orders[1].ends.flat()
      .filter((value) => value === 0);
    assert.deepEqual(zeros, [0, 0, 0, 0]);
  }));

test("an unverified basis says so, and opens where its claim fails", async () => {
  const functions = "define { a(t) = t + p * t * (1 - t); b(t) = 1 - a(t); }";
  writeFileSync(join(folder, "a.basis"), `basis A { param p = 0 where 0 <= p <= 3; ${functions} verify nonnegative; }`);
  await withPage(["a.basis", "--unverified"], {}, async (page) => {
    assert.equal(await page.title(), "A (unverified)");
    assert.match(await page.locator("#unverified").innerText(), /fails at t = .* for p = 3.*not nonnegative/s);
    assert.ok(Number(await page.locator("#values tr:last-child td").first().textContent()) < 0);
    assert.equal(await page.locator(".fault").count(), 3);
    assert.doesNotMatch(await page.locator("#claims").textContent(), /nonnegative/);
    assert.match(await saved(page, "Save picture"), /A \(unverified\), p = 3/);
    await screenshot(page, "unverified.png");
  });
  await withPage(["Jacobi", "--unverified"], {}, async (page) => {
    assert.doesNotMatch(await page.locator("body").innerText(), /unverified/i);
  });
});
