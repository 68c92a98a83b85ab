// The page in headless Chromium, as a user meets it. `scripts/web test` builds it first.

import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, afterEach, test } from 'node:test';

import { PNG } from 'pngjs';

import { ROOT, downloadSize, launch, serve } from '../browser/harness.js';

const PATIENCE_MS = 120_000;
/** The page's header takes 44 pixels, and leaves the viewer 800 by 500. */
const [WIDTH, HEIGHT, HEADER] = [800, 500, 44];
const MIDDLE = [WIDTH / 2, HEADER + HEIGHT / 2];
const NEIGHBOURS = [-WIDTH, 0, WIDTH].flatMap((row) => [row - 1, row, row + 1]);

/** A cylinder of radius 1, from z = 0 to z = 2. */
const CAN = readFileSync(join(ROOT, 'crates/patchlight/tests/can.step'), 'utf8');
const SIDE_ON = 'eye=0,-8,1&target=0,0,1&up=0,0,1&fov=40&show=';
const SQUARE = '1\n1 1\n-1 -1 0\n-1 1 0\n1 -1 0\n1 1 0\n';
const ROW = `version = 1
[file.tile]
path = "parts/tile.bpt"
[[instance]]
of = "tile"
repeat = { count = 3, translate = [3, 0, 0] }
`;

const extra = new Map([
  ['/models/can.step', CAN],
  ['/models/row.toml', ROW],
  ['/models/parts/tile.bpt', SQUARE],
  ['/models/parts/escape.toml', ROW.replace('parts/tile.bpt', '../can.step')],
]);
const [server, browser] = await Promise.all([serve(extra, { 'access-control-allow-origin': '*' }), launch()]);
const folder = mkdtempSync(join(tmpdir(), 'patchlight-'));
let [contexts, faults] = [[], []];

afterEach(async () => {
  await Promise.all(contexts.map((context) => context.close()));
  const found = faults;
  [contexts, faults] = [[], []];
  assert.deepEqual(found, []);
});
after(async () => {
  await browser.close();
  server.close();
  rmSync(folder, { recursive: true });
});

/** Opens an address. Errors in scripts fail the test, and so do requests to anywhere else. */
async function visit(path, { using = browser, origin = server.origin, ...options } = {}) {
  const viewport = { width: WIDTH, height: HEIGHT + HEADER };
  const context = await using.newContext({ viewport, permissions: ['clipboard-read', 'clipboard-write'], ...options });
  contexts.push(context);
  context.setDefaultTimeout(PATIENCE_MS);
  context.on('request', (request) => {
    const isOurs = [origin, server.origin].includes(new URL(request.url()).origin);
    if (!isOurs || request.method() !== 'GET') faults.push(`${request.method()} ${request.url()}`);
  });
  const page = await context.newPage();
  page.on('pageerror', (error) => faults.push(error.message));
  await page.goto(origin + path);
  return page;
}

async function until(what, attempt) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end; ) {
    const found = await attempt();
    if (found) return found;
    await new Promise((done) => setTimeout(done, 100));
  }
  assert.fail(`gave up waiting for ${what}`);
}

const drawn = (page, name) => until(name, async () => (await page.title()) === `${name} - Patchlight`);
const property = (page, name) => page.locator('patchlight-viewer').evaluate((viewer, name) => viewer[name], name);
const shows = (page, text) => until(text, async () => (await property(page, 'view')).includes(text));
const notice = async (page) => (await page.getByRole('alert').waitFor(), page.getByRole('alert').innerText());
const eye = async (page) => new URLSearchParams(await property(page, 'view')).get('eye').split(',').map(Number);
const screen = async (page) => PNG.sync.read(await page.locator('patchlight-viewer').screenshot());

async function openCan(options) {
  const page = await visit(`/?file=models/can.step#${SIDE_ON}`, options);
  await drawn(page, 'can.step');
  return page;
}

async function drop(page, files) {
  const dataTransfer = await page.evaluateHandle((files) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent('patchlight-viewer', 'drop', { dataTransfer });
}

async function downloaded(page, act) {
  const [download] = await Promise.all([page.waitForEvent('download'), act()]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

async function drag(page, [x, y], [dx, dy]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + dx, y + dy, { steps: 3 });
  await page.mouse.up();
}

/** Whether a pixel of `a` is plainly brighter or darker, in some channel, than all of `b` within a pixel of it. */
function standsOut(a, b, at) {
  return [0, 1, 2].some((channel) => {
    const steps = NEIGHBOURS.map((offset) => a.data[4 * at + channel] - b.data[4 * (at + offset) + channel]);
    return steps.every((step) => step > 24) || steps.every((step) => step < -24);
  });
}

/**
 * The share of the pixels in the middle, clear of all cards, that differ. Two tessellations, each
 * within half a pixel, may put an outline a pixel apart.
 */
function difference(a, b) {
  let [count, all] = [0, 0];
  for (let y = 60; y < HEIGHT - 70; y++) {
    for (let x = 120; x < WIDTH - 130; x++, all++) {
      count += standsOut(a, b, y * WIDTH + x) || standsOut(b, a, y * WIDTH + x);
    }
  }
  return count / all;
}

function native(...args) {
  return execFileSync(process.env.PATCHLIGHT, args, { encoding: 'utf8', env: { NODEVICE_SELECT: '1', ...process.env } });
}

function nativePicture(file, ...flags) {
  const out = join(folder, 'native.png');
  native('render', file, '-o', out, `--size=${WIDTH}x${HEIGHT}`, '--msaa=4', ...flags);
  return PNG.sync.read(readFileSync(out));
}

test('the download is at most 3 MB', async () => {
  const size = await downloadSize();
  assert.ok(size <= 3e6, `${size}`);
});

test('it opens on the built-in scene, as the native program draws it, and offers the samples', async () => {
  const page = await visit('/');
  await drawn(page, 'still-life.toml');
  assert.equal(await page.evaluate(() => crossOriginIsolated), false);
  const [file, expected] = [join(ROOT, 'scenes/still-life.toml'), (...flags) => nativePicture(file, ...flags)];
  const [shaded, wires] = [expected(), expected('--wireframe')];
  assert.ok(difference(shaded, wires) > 0.02);
  await until('the native picture', async () => difference(await screen(page), shaded) < 0.002);
  await page.keyboard.press('w');
  await until('the wireframe', async () => difference(await screen(page), shaded) > 0.02);

  await page.getByLabel('Sample scenes').selectOption('hull.toml');
  await drawn(page, 'hull.toml');
  assert.match(page.url(), /\?file=samples\/hull\.toml/);
});

test('a drag orbits, the wheel zooms, keys toggle, and the address brings all that back', async () => {
  const page = await openCan();
  // Half the height is a quarter turn.
  await drag(page, MIDDLE, [HEIGHT / 2, 0]);
  await shows(page, 'eye=-8,0,1&');
  await page.mouse.move(...MIDDLE);
  await page.mouse.wheel(0, -60);
  await shows(page, 'eye=-6.6,0,1&');
  for (const key of 'wnc') await page.keyboard.press(key);
  await until('the address', () => /show=wireframe,nets.*clip=/.test(page.url()));

  const other = await visit(page.url().slice(server.origin.length));
  await drawn(other, 'can.step');
  await shows(other, await property(page, 'view'));
  // The knob of the section may be at any of four corners that are equally near.
  await until('the same picture', async () => difference(await screen(page), await screen(other)) < 0.006);
});

test('a face is measured, and its values are copied', async () => {
  const page = await openCan();
  await page.keyboard.press('m');
  await page.mouse.click(MIDDLE[0] + 30, MIDDLE[1] + 20);
  const copied = await until('the measures', async () => {
    await page.keyboard.press('Control+c');
    return page.evaluate(() => navigator.clipboard.readText());
  });
  assert.match(copied, /^Cylinder Ø2 mm\nArea\t12\.5\d* mm²/);
});

test('dropped files bring their linked parts, and so does an address, from its own folder only', async () => {
  const page = await visit('/?file=models/row.toml');
  await drawn(page, 'row.toml');
  assert.equal((await property(page, 'model')).patches, 3);
  await drop(page, { 'tile.bpt': SQUARE, 'longer.toml': ROW.replace('count = 3', 'count = 4') });
  await drawn(page, 'longer.toml');
  assert.equal((await property(page, 'model')).patches, 4);
  assert.equal(page.url(), `${server.origin}/`);

  await page.goto(`${server.origin}/?file=models/parts/escape.toml`);
  assert.match(await notice(page), /outside the model's folder/);
});

test('an edit is saved into the text of its file, and exports are downloads', async () => {
  const text = 'version = 1 # mine\n[curve.arch]\nkind = "bezier"\npoints = [[-2, 0, 0], [0, 0, 1], [2, 0, 0]] # three\n';
  extra.set('/models/arch.toml', text);
  const page = await visit(`/?file=models/arch.toml#${SIDE_ON}nets`);
  await drawn(page, 'arch.toml');
  await drag(page, MIDDLE, [0, -86]);
  await until('the edit', () => property(page, 'modified'));
  const [name, saved] = await downloaded(page, () => page.keyboard.press('Control+s'));
  assert.equal(name, 'arch.toml');
  assert.equal(saved.toString().replace(/2\.00\d*\]|\b2\]/, '1]'), text);
  assert.notEqual(saved.toString(), text);

  await until('the save', async () => !(await property(page, 'modified')));
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), page.keyboard.press('Control+o')]);
  await chooser.setFiles(join(ROOT, 'crates/patchlight/tests/can.step'));
  await drawn(page, 'can.step');
  for (const format of ['step', 'stl']) {
    await page.keyboard.press('Control+e');
    await page.getByLabel('Format').selectOption(format);
    const [name, bytes] = await downloaded(page, () => page.getByRole('button', { name: 'Download' }).click());
    writeFileSync(join(folder, name), bytes);
    const { volume } = JSON.parse(native('measure', join(folder, `can.${format}`), '--json'));
    assert.ok(Math.abs(volume / (2 * Math.PI) - 1) < 0.01, `${volume}`);
  }
});

test('a picture is read back from the GPU', async () => {
  const page = await openCan();
  await page.keyboard.press('p');
  await until('the dialog', async () => {
    await page.mouse.click(730, HEADER + 38);
    await page.mouse.click(640, HEADER + 159);
    return page.getByLabel('Format').isVisible();
  });
  const [name, bytes] = await downloaded(page, () => page.getByRole('button', { name: 'Download' }).click());
  const flags = ['--eye=0,-8,1', '--target=0,0,1', '--no-edges'];
  assert.equal(name, 'can.png');
  assert.ok(difference(PNG.sync.read(bytes), nativePicture(join(ROOT, 'crates/patchlight/tests/can.step'), ...flags)) < 0.002);
});

test('a bad file is named with its place, as text, and the last model stays', async () => {
  const page = await openCan();
  const name = '<img src=x onerror=alert(1)>.toml';
  await drop(page, { [name]: 'version = 1\n[curve.a]\nkind = "bezer"\n' });
  const told = await notice(page);
  assert.ok(told.includes(`${name}:3:8`) && told.includes('did you mean'), told);
  assert.equal(await page.locator('patchlight-viewer img').count(), 0);
  await page.getByRole('button', { name: 'Back to the last model' }).click();
  await page.keyboard.press('w');
  await shows(page, 'wireframe');
});

test('a failed download is told of, and can be tried again', async () => {
  const page = await visit('/?file=models/late.bpt');
  assert.match(await notice(page), /The download failed.*late\.bpt: the server answered 404/s);
  extra.set('/models/late.bpt', SQUARE);
  await page.getByRole('button', { name: 'Try again' }).click();
  await drawn(page, 'late.bpt');
});

/** A few lines that make `side` squared bicubic patches. */
function swung(side) {
  const points = (at) => Array.from({ length: side + 3 }, (_, k) => `[${at(k / side)}]`).join(',');
  return `version = 1
    [curve.profile]
    kind = "bspline"
    points = [${points((t) => [2 + Math.sin(9 * t), 0, t])}]
    [curve.section]
    kind = "bspline"
    points = [${points((t) => [Math.cos(5 * t), Math.sin(5 * t), 0])}]
    [surface.all]
    kind = "revolve"
    profile = "profile"
    section = "section"`;
}

test('a long load shows its progress, leaves the last model alive, and can be cancelled', async () => {
  const page = await openCan();
  await drop(page, { 'large.toml': swung(900) });
  await page.getByText('Joining patches').waitFor();
  await page.keyboard.press('w');
  await shows(page, 'wireframe');
  await page.getByRole('button', { name: 'Cancel' }).click();
  await until('the worker to end', () => page.workers().length === 1);
  assert.equal((await property(page, 'model')).name, 'can.step');
});

test('a model that is too large for the memory is told of', async () => {
  const page = await visit('/?file=models/none');
  await notice(page);
  await drop(page, { 'huge.toml': swung(2500) });
  await page.getByText('This model is too large for the browser').waitFor();
});

test('after a lost device the view starts again', async () => {
  const page = await openCan();
  await page.workers()[0].evaluate(() => {
    const { prototype } = globalThis.GPUDevice;
    const { createCommandEncoder } = prototype;
    prototype.createCommandEncoder = function (...args) {
      prototype.createCommandEncoder = createCommandEncoder;
      this.destroy();
      return createCommandEncoder.apply(this, args);
    };
  });
  await page.keyboard.press('n');
  await page.keyboard.press('n');
  assert.match(await notice(page), /The graphics device has failed/);
  await page.getByRole('button', { name: 'Restart the view' }).click();
  const expected = nativePicture(join(ROOT, 'crates/patchlight/tests/can.step'), '--eye=0,-8,1', '--target=0,0,1', '--no-edges');
  await until('the picture', async () => difference(await screen(page), expected) < 0.002);
});

test('without WebGPU it says what to do', async () => {
  const plain = await launch({ hasWebGpu: false });
  try {
    assert.match(await notice(await visit('/', { using: plain })), /This browser has no WebGPU.*Chrome/s);
  } finally {
    contexts = [];
    await plain.close();
  }
});

test('on a phone it has a pixel for each of the screen, and fingers zoom', async () => {
  const phone = { viewport: { width: 390, height: 700 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true };
  const page = await openCan(phone);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  await until('a sharp canvas', () => page.locator('canvas').evaluate((canvas) => canvas.width === 780));
  const session = await page.context().newCDPSession(page);
  const touch = async (type, spread) => {
    const touchPoints = spread ? [-1, 1].map((side, id) => ({ x: 195 + side * spread, y: 372, id })) : [];
    await session.send('Input.dispatchTouchEvent', { type, touchPoints });
  };
  await touch('touchStart', 30);
  let spread = 30;
  await until('the zoom', async () => {
    await touch('touchMove', (spread = Math.min(spread + 5, 150)));
    return (await eye(page))[1] > -5;
  });
  await touch('touchEnd');
});

test('two lines put a model into a page of another origin', async () => {
  const lines = `<!doctype html>
    <script type="module" src="${server.origin}/patchlight.js"></script>
    <patchlight-viewer src="${server.origin}/models/can.step"></patchlight-viewer>`;
  const host = await serve(new Map([['/blog.html', lines]]));
  try {
    const page = await visit('/blog.html', { origin: host.origin });
    assert.equal((await until('the model', () => property(page, 'model'))).name, 'can.step');
    const kind = await page.locator('patchlight-viewer').evaluate((viewer) => viewer.open('none.step').catch(({ kind }) => kind));
    assert.equal(kind, 'download');
  } finally {
    host.close();
  }
});
