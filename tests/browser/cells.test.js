import assert from "node:assert/strict";
import { test } from "node:test";
import { cdpp, cursor, moveTo, pixel, press, rows, view } from "./support.js";

/** A log in which each of `changes` is a second, a cell and a value. */
function log(changes) {
  const line = ([second, cell, value]) =>
    `Mensaje Y / 00:00:${second}:000 / sea(${cell})(03) / out / ${value} para sea(02)\n`;
  return changes.map(line).join("");
}

const legend = (page) => page.locator("#legend li").allTextContents();

test("the slider winds both ways, in the colours of a palette", async () => {
  const files = {
    "m.log": log([
      [0, "2,2", 0],
      [0, "1,1", 0],
      [1, "1,1", 1],
      [5, "1,1", 2],
      [7, "1,1", 9],
    ]),
    "m.pal": "VALIDSAVEFILE\n0,0,250\n0,250,0\n250,0,0\n0,1\n1,1.5\n1.5,2\n",
  };
  const page = await view("--from m.log --palette m.pal", { files });
  assert.deepEqual(await legend(page), ["0 to 1", "1 to 1.5", "1.5 to 2", "other", "?"]);
  await page.focus("#frame");
  for (const [key, second, colour] of [
    ["ArrowRight", 1, [0, 250, 0]],
    ["ArrowRight", 5, [250, 0, 0]],
    ["Home", 0, [0, 0, 250]],
  ]) {
    await press(page, key);
    assert.equal(await cursor(page), `00:00:0${second}:000`);
    assert.deepEqual(await pixel(page, "#grid", 0.52, 0.52), colour);
  }
});

test("planes can be chosen, and the keyboard reads a cell", async () => {
  const page = await view("--from m.log", {
    files: {
      "m.log": log([
        [1, "0,1,2", 7],
        [2, "1,1,0", 3],
      ]),
    },
  });
  assert.deepEqual(await page.locator("#plane option").allTextContents(), [
    "All planes",
    "Plane 0",
    "Plane 1",
    "Plane 2",
  ]);
  assert.deepEqual(await legend(page), ["3", "7", "?"]);
  await page.selectOption("#plane", "Plane 2");
  await page.focus("#grid");
  await press(page, "Shift+ArrowRight", "Shift+ArrowRight");
  assert.equal(await page.textContent("#cell"), "sea(0,1,2) = ?");
  await moveTo(page, "1s");
  assert.equal(await page.textContent("#cell"), "sea(0,1,2) = 7");
});

test("many values get a ramp from the least to the greatest", async () => {
  const changes = Array.from({ length: 20 }, (_, second) => [second, "0,0", second * 2.5]);
  const page = await view("--from m.log", { files: { "m.log": log(changes) } });
  assert.deepEqual(await legend(page), ["0" + "47.5"]);
  const brightness = async () =>
    (await pixel(page, "#grid", 0.52, 0.52)).reduce((sum, part) => sum + part);
  const first = await brightness();
  await press(page, "End");
  assert.ok((await brightness()) > first + 200);
  assert.deepEqual(await rows(page, "#lanes .row"), ["mean of sea|47.5"]);
  await page.check("#stretch");
  assert.deepEqual(await legend(page), ["47.5" + "47.5"]);
});

test("a run starts from its first values, in the palette beside it, and cells are counted and plotted", async () => {
  cdpp("new cell fire");
  const page = await view("-m fire/forest.ma");
  const census = (...counts) => counts.map((count, value) => `forest = ${value}|${count}`);
  assert.deepEqual(await rows(page, "#lanes .row"), census(18, 749, 1, 0));
  assert.deepEqual(await pixel(page, "#grid", 0.8, 0.52), [58, 132, 72]);
  await page.focus("#grid");
  await press(page, "Shift+ArrowDown", "Enter", "End");
  assert.deepEqual(await rows(page, "#lanes .row"), ["forest(0,0)|3", ...census(18, 0, 0, 750)]);
});
