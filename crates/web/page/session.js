// The page's end of one model: its worker and its canvas.

import { download } from './download.js';
import { Failure } from './failure.js';

/** @import { Command, Report } from './messages.js' */

/**
 * The viewer's code: packed, until a worker has compiled it.
 *
 * @type {Promise<Blob | WebAssembly.Module> | undefined}
 */
let code;

/**
 * The viewer's code, which is fetched once for all elements and models.
 *
 * @param {(fraction: number) => void} progress
 */
export async function prepare(progress) {
  if (!navigator.gpu) throw new Failure('no-webgpu', isSecureContext ? '' : 'The page is not on HTTPS.');
  // Asking waits for whatever the GPU is busy with, so it is done only before the first model.
  if (!code && !(await navigator.gpu.requestAdapter())) {
    throw new Failure('no-webgpu', 'It offers no graphics adapter.');
  }
  try {
    return await (code ??= download(new URL('core.wasm.lzma', import.meta.url), progress));
  } catch (error) {
    code = undefined;
    throw error;
  }
}

/** A worker must come from the page's own origin, but may then import from another. */
function workerAddress() {
  const script = new URL('worker.js', import.meta.url);
  if (script.origin === location.origin) return script.href;
  return URL.createObjectURL(new Blob([`import ${JSON.stringify(script.href)};`], { type: 'text/javascript' }));
}

const WORKER = workerAddress();

export class Session {
  #worker = new Worker(WORKER, { type: 'module', name: 'patchlight' });
  #canvas = document.createElement('canvas');
  #observer = new ResizeObserver(([entry]) => this.#resize(entry));

  /** @param {(report: Report) => void} listen */
  constructor(listen) {
    this.#worker.onmessage = ({ data }) => {
      if (data.type !== 'compiled') listen(data);
      else code = data.code && Promise.resolve(data.code);
    };
    this.#worker.onerror = (event) => {
      listen({ type: 'failure', kind: 'download', detail: event.message || "The viewer's script did not load." });
    };
  }

  /**
   * @param {Command} command
   * @param {Transferable[]} [transfer]
   */
  send(command, transfer = []) {
    this.#worker.postMessage(command, transfer);
  }

  /**
   * Gives the worker a new canvas, under any other in `stage`.
   *
   * @param {HTMLElement} stage
   */
  attach(stage) {
    this.#observer.disconnect();
    this.#canvas.remove();
    this.#canvas = document.createElement('canvas');
    stage.prepend(this.#canvas);
    this.#resize();
    const canvas = this.#canvas.transferControlToOffscreen();
    this.send({ type: 'attach', canvas }, [canvas]);
    try {
      this.#observer.observe(this.#canvas, { box: 'device-pixel-content-box' });
    } catch {
      this.#observer.observe(this.#canvas);
    }
  }

  /** @param {ResizeObserverEntry} [entry] */
  #resize(entry) {
    const { width, height } = entry?.contentRect ?? this.#canvas.getBoundingClientRect();
    const [across, down] = [width, height].map((side) => Math.round(side * devicePixelRatio));
    // Only the browser knows how it has rounded, but where it emulates a screen it is far off.
    const exact = entry?.devicePixelContentBoxSize?.[0];
    const isSound = exact && Math.abs(exact.inlineSize - across) <= 1;
    this.send({ type: 'resize', size: [width, height, isSound ? exact.inlineSize : across, isSound ? exact.blockSize : down] });
  }

  /** Ends the worker at once, which frees all its memory. */
  close() {
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#observer.disconnect();
    this.#canvas.remove();
  }
}
