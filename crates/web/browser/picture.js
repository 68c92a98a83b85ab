// Redraws docs/images/web.png: the page on a desktop and on a phone.

import { join } from 'node:path';

import { ROOT, launch, serve } from './harness.js';

/** Long enough for a software adapter to build its pipelines. */
const SETTLE_MS = 15_000;
const VIEW = 'target=0,0,0&up=0,0,1&fov=30&show=edges,silhouettes,occlusion';

const [server, browser] = await Promise.all([serve(new Map()), launch()]);

/**
 * @param {number} width
 * @param {string} view
 * @param {number[][]} picks Where to measure.
 */
async function photograph(width, view, picks) {
  const page = await browser.newPage({ viewport: { width, height: 640 } });
  await page.goto(`${server.origin}/?file=samples/coupling.toml#${VIEW}&${view}`);
  await page.waitForFunction(() => document.title.includes('coupling'), null, { timeout: 0 });
  if (picks.length > 0) await page.keyboard.press('m');
  for (const [x, y] of picks) await page.mouse.click(x, y);
  await page.waitForTimeout(SETTLE_MS);
  return `<img src="data:image/png;base64,${(await page.screenshot()).toString('base64')}">`;
}

const pictures = [
  await photograph(1040, 'eye=140,-250,190', [[400, 290]]),
  await photograph(360, 'eye=220,-400,290&clip=0,-1,0,0', []),
];
const sheet = await browser.newPage({ viewport: { width: 1416, height: 640 } });
await sheet.setContent(`<body style="margin: 0; display: flex; gap: 16px">${pictures.join('')}`);
await sheet.screenshot({ path: join(ROOT, 'docs/images/web.png') });
await browser.close();
server.close();
