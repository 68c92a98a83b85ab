// Fetching, for the page and its workers.

import { Failure, messageOf } from './failure.js';

/** A file is held twice while it is handed to WebAssembly, whose memory ends at 4 GiB. */
const MOST_BYTES = 1.5 * 2 ** 30;

/**
 * @param {string} name
 * @param {number} bytes
 */
export function checkSize(name, bytes) {
  if (bytes > MOST_BYTES) throw new Failure('memory', `${name} has ${Math.round(bytes / 2 ** 20)} MiB`);
}

/**
 * @param {URL} url
 * @param {(fraction: number) => void} progress
 * @returns {Promise<Blob>}
 */
export async function download(url, progress) {
  try {
    const response = await fetch(url);
    if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
    const total = Number(response.headers.get('content-length')) || Infinity;
    const [reader, chunks] = [response.body.getReader(), /** @type {BlobPart[]} */ ([])];
    for (let done = 0, next = await reader.read(); !next.done; next = await reader.read()) {
      chunks.push(next.value);
      checkSize(url.href, (done += next.value.length));
      progress(Math.min(done / total, 1));
    }
    return new Blob(chunks);
  } catch (error) {
    throw error instanceof Failure ? error : new Failure('download', `${url.href}: ${messageOf(error)}`);
  }
}

/**
 * A file that a model links to. It must lie in the model's folder or below, so that a model cannot
 * send the browser elsewhere. This waits, as the readers do, and so is only for a worker.
 *
 * @param {string} path
 * @param {URL} model
 */
export function fetchLinked(path, model) {
  const url = new URL(path.split('/').map(encodeURIComponent).join('/'), model);
  if (!url.href.startsWith(new URL('.', model).href)) throw new Error("it lies outside the model's folder");
  const request = new XMLHttpRequest();
  request.open('GET', url, false);
  request.responseType = 'arraybuffer';
  request.send();
  if (request.status !== 200) throw new Error(`the server answered ${request.status}`);
  return new Uint8Array(request.response);
}
