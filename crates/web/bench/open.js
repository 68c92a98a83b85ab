// Times opening STEP files in one browser, against occt-import-js, and weighs the download.

import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, dirname, join } from 'node:path';

import { downloadSize, launch, serve } from '../browser/harness.js';

const RUNS = 3;
/** Like ours, it starts a worker, reads the file there, and ends with what is needed to draw. */
const RIVAL = `
importScripts('occt-import-js.js');
onmessage = async ({ data }) => {
  const result = (await occtimportjs()).ReadStepFile(new Uint8Array(await data.arrayBuffer()), null);
  postMessage(result.success ? result.meshes.length : 0);
};`;

/**
 * Runs in the page. Gives the seconds until the model is read and joined, and until it is drawn.
 *
 * @param {string} path
 */
async function ours(path) {
  const viewer = /** @type {import('../page/patchlight.js').PatchlightViewerElement} */ (
    document.querySelector('patchlight-viewer')
  );
  const [file, times] = [new File([await (await fetch(path)).blob()], 'model.step'), [0, 0]];
  const start = performance.now();
  viewer.addEventListener('read', () => (times[0] = (performance.now() - start) / 1e3), { once: true });
  await viewer.open([file]);
  times[1] = (performance.now() - start) / 1e3;
  // Its worker goes on to make levels of detail, which would slow what is timed next.
  viewer.replaceWith(document.createElement('patchlight-viewer'));
  return times;
}

/**
 * Runs in the page.
 *
 * @param {string} path
 */
async function theirs(path) {
  const [file, start] = [await (await fetch(path)).blob(), performance.now()];
  const worker = new Worker('rival.js');
  worker.postMessage(file);
  const meshes = await new Promise((done) => (worker.onmessage = ({ data }) => done(data)));
  worker.terminate();
  if (!meshes) throw new Error(`occt-import-js cannot read ${path}`);
  return (performance.now() - start) / 1e3;
}

/** @param {number[]} values */
function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

const files = process.argv.slice(2);
if (files.length === 0) throw new Error('usage: scripts/web bench FILE.step...');
const rival = dirname(createRequire(import.meta.url).resolve('occt-import-js'));
/** @type {Map<string, string | Uint8Array>} */
const extra = new Map([['/rival.js', RIVAL]]);
for (const name of ['occt-import-js.js', 'occt-import-js.wasm']) extra.set(`/${name}`, await readFile(join(rival, name)));

const [server, browser] = await Promise.all([serve(extra), launch()]);
const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
await page.goto(server.origin);
await page.waitForFunction(() => document.title.includes('.toml'), null, { timeout: 0 });
await page.evaluate(() => document.querySelector('patchlight-viewer')?.replaceWith(document.createElement('patchlight-viewer')));

console.log(`Chromium ${browser.version()}, WebGPU on SwiftShader\n`);
console.log('| File | MB | Read and joined | Drawn too | occt-import-js | Ratio |\n|---|--:|--:|--:|--:|--:|');
for (const [index, file] of files.entries()) {
  const [path, bytes] = [`/${index}.step`, await readFile(file)];
  extra.set(path, bytes);
  /** @type {number[][]} */
  const runs = [];
  for (let run = 0; run < RUNS; run++) runs.push([...(await page.evaluate(ours, path)), await page.evaluate(theirs, path)]);
  const [read, drawn, other] = [0, 1, 2].map((column) => median(runs.map((run) => run[column])));
  const cells = [read, drawn, other].map((seconds) => `${seconds.toFixed(2)} s`);
  console.log(`| ${[basename(file), (bytes.length / 1e6).toFixed(1), ...cells].join(' | ')} | ${(other / read).toFixed(1)}× |`);
}

console.log(`\nThe download is ${((await downloadSize()) / 1e6).toFixed(2)} MB, from a host that compresses nothing.`);
await browser.close();
server.close();
