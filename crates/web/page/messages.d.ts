// What the page and a model's worker say to each other. `src/exports.rs` has the Rust side.

import type { FailureKind, Model, Progress } from './patchlight.js';

export interface Keys {
  alt: boolean;
  ctrl: boolean;
  shift: boolean;
  command: boolean;
}

export type Input =
  | { type: 'move'; x: number; y: number }
  | { type: 'button'; x: number; y: number; button: number; pressed: boolean; keys: Keys }
  | { type: 'leave' }
  | { type: 'touch'; x: number; y: number; id: number; phase: string }
  | { type: 'wheel'; x: number; y: number; mode: number; keys: Keys }
  | { type: 'key'; key: string; code: string; pressed: boolean; repeat: boolean; keys: Keys }
  | { type: 'text' | 'paste'; text: string }
  | { type: 'focus'; focused: boolean };

export interface Outcome {
  dueMs: number | null;
  requests: string[];
  copied: string | null;
  cursor: string;
  isTyping: boolean;
  isDrawn: boolean;
  isModified: boolean;
  view: string | null;
  settings: string;
}

export interface ExportChoices {
  visible: number;
  selected: number;
  unit: string;
  tolerance: string;
}

export interface NamedFile {
  /** With the folders that it was dropped in. */
  path: string;
  file: File;
}

/** Width and height in CSS pixels, and in the device's. */
export type Size = [number, number, number, number];

export type Command =
  | { type: 'open'; code: Blob | WebAssembly.Module; source: string | NamedFile[]; settings: string }
  | { type: 'attach'; canvas: OffscreenCanvas }
  | { type: 'resize'; size: Size }
  | { type: 'input'; input: Input }
  | { type: 'restore'; view: string }
  | { type: 'save' | 'ask-choices' }
  | { type: 'export-parts'; extension: string; takesSelection: boolean; tolerance: number }
  | { type: 'export-picture'; extension: string };

export type Report =
  | ({ type: 'progress' } & Progress)
  | { type: 'compiled'; code?: WebAssembly.Module }
  | { type: 'read'; model: Model }
  | { type: 'frame'; outcome: Outcome }
  | { type: 'choices'; choices: ExportChoices }
  | { type: 'download'; name: string; content: Blob }
  | { type: 'failure'; kind: FailureKind; detail: string };
