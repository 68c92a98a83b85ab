// One model: reading it, and then its viewer. Whatever happens here, the page goes on.

import { Session, default as instantiate } from './core.js';
import { checkSize, download, fetchLinked } from './download.js';
import { Failure, messageOf } from './failure.js';
import { default as instantiateUnpacker, unpack } from './unpack.js';

/** @import { Command, Outcome, Report } from './messages.js' */
/** @import { FailureKind } from './patchlight.js' */

/** The part of the progress bar that a download takes. */
const DOWNLOAD_SHARE = 0.3;
const PROGRESS_MS = 50;

/** @type {Session} */
let session;
/** @type {URL | undefined} */
let address;
/** Calls into the session are made one at a time, since some of them wait for the GPU. */
let queue = Promise.resolve();
let [panic, reportedAt, timer] = ['', -Infinity, 0];
let [isAttached, isDue, isDrawn, isDead] = [false, false, false, false];

/** @param {Report} report */
function tell(report) {
  postMessage(report);
}

/**
 * @param {string} activity
 * @param {number} fraction
 */
function progress(activity, fraction) {
  if (performance.now() - reportedAt < PROGRESS_MS) return;
  reportedAt = performance.now();
  tell({ type: 'progress', activity, fraction });
}

/**
 * @param {FailureKind} kind What it means if `work` throws, unless the error tells more.
 * @param {() => void | Promise<void>} work
 */
function enqueue(kind, work) {
  queue = queue.then(() => (isDead ? undefined : work())).catch((error) => fail(kind, error));
}

/**
 * @param {FailureKind} kind
 * @param {unknown} error
 */
function fail(kind, error) {
  let detail = error instanceof Failure ? error.detail : messageOf(error);
  if (error instanceof Failure) {
    kind = error.kind;
  } else if (error instanceof WebAssembly.RuntimeError) {
    // Rust stops without a word only when it gets no memory.
    const lacksMemory = panic ? panic.includes('capacity overflow') : detail.includes('unreachable');
    [kind, detail] = lacksMemory ? ['memory', ''] : ['crash', panic || detail];
  } else if (/not enough memory|allocation failed|out of memory/i.test(detail) && kind !== 'device') {
    kind = 'memory';
  }
  [isAttached, isDead] = [false, kind !== 'device'];
  tell({ type: 'failure', kind, detail });
}

function wake() {
  if (isDue) return;
  isDue = true;
  // A canvas that does not show yet may get no animation frames.
  const schedule = isDrawn ? requestAnimationFrame : setTimeout;
  schedule(() => enqueue('device', draw));
}

function draw() {
  isDue = false;
  if (!isAttached) return;
  /** @type {Outcome} */
  const outcome = JSON.parse(session.frame());
  isDrawn ||= outcome.isDrawn;
  clearTimeout(timer);
  if (outcome.dueMs === 0) wake();
  else if (outcome.dueMs !== null) timer = setTimeout(wake, outcome.dueMs);
  tell({ type: 'frame', outcome });
}

/**
 * Hands the result to the page for later workers. If that is nothing, the page downloads anew.
 *
 * @param {Blob} packed
 */
async function compile(packed) {
  /** @type {WebAssembly.Module | undefined} */
  let code;
  try {
    const unpacker = await download(new URL('unpack_bg.wasm', import.meta.url), () => {});
    await instantiateUnpacker({ module_or_path: await unpacker.arrayBuffer() });
    const bytes = unpack(new Uint8Array(await packed.arrayBuffer()));
    if (!bytes) throw new Failure('download', "The viewer's code is damaged.");
    return (code = await WebAssembly.compile(/** @type {Uint8Array<ArrayBuffer>} */ (bytes)));
  } catch (error) {
    throw error instanceof Failure ? error : new Failure('download', messageOf(error));
  } finally {
    tell({ type: 'compiled', code });
  }
}

/** @param {Command & { type: 'open' }} command */
async function open({ code, source, settings }) {
  await instantiate({ module_or_path: code instanceof Blob ? await compile(code) : code });
  session = new Session(settings, typeof source === 'string');
  /** @type {{ path: string, file: Blob }[]} */
  let files;
  if (typeof source === 'string') {
    address = new URL(source);
    const path = nameIn(address);
    const advance = (/** @type {number} */ done) => progress(`Downloading ${path}`, DOWNLOAD_SHARE * done);
    files = [{ path, file: await download(address, advance) }];
  } else {
    files = source;
  }
  for (const { path, file } of files) {
    checkSize(path, file.size);
    session.add(path, new Uint8Array(await file.arrayBuffer()));
  }
  tell({ type: 'read', model: JSON.parse(session.open()) });
}

/** @param {URL} url */
function nameIn(url) {
  const last = url.pathname.split('/').pop() || 'model';
  try {
    return decodeURIComponent(last).replaceAll('/', '_');
  } catch {
    return last;
  }
}

/** @param {Command} command */
async function carryOut(command) {
  switch (command.type) {
    case 'open':
      return open(command);
    case 'attach':
      await session.attach(command.canvas);
      [isAttached, isDrawn] = [true, false];
      break;
    case 'resize':
      session.resize(...command.size);
      break;
    case 'input':
      if (isAttached) session.input(JSON.stringify(command.input));
      break;
    case 'restore':
      session.restore(command.view);
      break;
    case 'save':
      session.save();
      break;
    case 'ask-choices':
      return tell({ type: 'choices', choices: JSON.parse(session.exportChoices()) });
    case 'export-parts':
      session.exportParts(command.extension, command.takesSelection, command.tolerance);
      break;
    case 'export-picture':
      await session.exportPicture(command.extension);
      break;
  }
  wake();
}

// What `src/exports.rs` calls.
const patchlightHost = {
  wake,
  progress(/** @type {string} */ activity, /** @type {number} */ fraction) {
    const before = address ? DOWNLOAD_SHARE : 0;
    progress(activity, before + (0.9 - before) * fraction);
  },
  panicked(/** @type {string} */ message) {
    panic = message;
  },
  fetchLinked: (/** @type {string} */ path) => fetchLinked(path, /** @type {URL} */ (address)),
  download(/** @type {string} */ name, /** @type {Uint8Array<ArrayBuffer>} */ bytes) {
    tell({ type: 'download', name, content: new Blob([bytes], { type: 'application/octet-stream' }) });
  },
};
Object.assign(globalThis, { patchlightHost });

addEventListener('message', (/** @type {MessageEvent<Command>} */ { data }) => {
  const kinds = /** @type {Record<string, FailureKind>} */ ({ open: 'file', attach: 'device' });
  enqueue(kinds[data.type] ?? 'crash', () => carryOut(data));
});
// A fault in a task that the queue did not start, such as the making of a level of detail.
addEventListener('error', (event) => {
  event.preventDefault();
  fail('crash', event.error ?? event.message);
});
addEventListener('unhandledrejection', ({ reason }) => {
  if (reason instanceof WebAssembly.RuntimeError) fail('crash', reason);
});
