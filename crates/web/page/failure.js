// What can go wrong, and what the user can do about it.

/** @import { FailureKind } from './patchlight.js' */

const DESKTOP = 'the desktop program';

/** @type {Record<FailureKind, [title: string, advice: string]>} */
export const WORDS = {
  'no-webgpu': [
    'This browser has no WebGPU',
    `Open this page over HTTPS in a current Chrome, Edge, Firefox or Safari, with hardware acceleration on. Or use ${DESKTOP}.`,
  ],
  download: [
    'The download failed',
    'Check the address and your connection. A file on another site must allow it by CORS: or save the file, and drop it here.',
  ],
  file: ['This file cannot be opened', 'Mend the file or export it again, or choose another.'],
  memory: [
    'This model is too large for the browser',
    `A page gets 4 GB at most, and less on a phone. Open fewer parts at a time, or use ${DESKTOP}.`,
  ],
  device: [
    'The graphics device has failed',
    'Restart the view, and your edits stay. If it fails again, close other tabs or update the graphics driver.',
  ],
  crash: ['The viewer has stopped on a fault of its own', 'Open the model again. Please report the text below.'],
  cancelled: ['The load was cancelled', ''],
};

export class Failure extends Error {
  /**
   * @param {FailureKind} kind
   * @param {string} [detail]
   */
  constructor(kind, detail = '') {
    super([WORDS[kind][0], detail].filter(Boolean).join(': '));
    this.name = 'PatchlightFailure';
    this.kind = kind;
    this.detail = detail;
  }
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error);
}
