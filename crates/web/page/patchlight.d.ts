/** A model that has been opened. */
export interface Model {
  name: string;
  /** The number of its surface patches. */
  patches: number;
  /** What could not be read or drawn as the file means it. The viewer lists these too. */
  warnings: string[];
  /** What is sound but is not shown. */
  notes: string[];
}

export interface Progress {
  activity: string;
  /** From 0 to 1, for the whole load. */
  fraction: number;
}

export type FailureKind =
  | 'no-webgpu'
  | 'download'
  | 'file'
  | 'memory'
  | 'device'
  | 'crash'
  | 'cancelled';

/** Why a model is not shown. The element has told the user, unless it was cancelled. */
export interface Failure extends Error {
  kind: FailureKind;
}

/** An address, or files with those that they link to. A `.zip` stands for its contents. */
export type Source = string | URL | File[];

export interface ViewerEvents {
  progress: CustomEvent<Progress>;
  /** The model has been read and joined, and is about to be drawn. */
  read: CustomEvent<Model>;
  /** The model has been drawn. */
  load: CustomEvent<Model>;
  failure: CustomEvent<Failure>;
  /** `view` has changed. */
  viewchange: CustomEvent<string>;
}

export interface ViewerApi {
  /** Opens a model in place of the last. `view` is one that was read from the property. */
  open(source: Source, view?: string): Promise<Model>;
  /** Lets the user pick files. */
  choose(): void;
  /** Stops a load. The last model stays. */
  cancel(): void;
  /** The attribute: an address to open. */
  src: string;
  /** The camera, the style and the hidden parts, as text. The attribute gives the first view of `src`. */
  view: string;
  readonly model: Model | null;
  /** What `model` was opened from. */
  readonly source: Source | null;
  /** Whether there are edits that have not been saved. */
  readonly modified: boolean;
}

export type PatchlightViewerElement = ViewerApi & {
  addEventListener<K extends keyof ViewerEvents>(
    type: K,
    listener: (event: ViewerEvents[K]) => void,
    options?: AddEventListenerOptions,
  ): void;
} & HTMLElement;

declare global {
  interface HTMLElementTagNameMap {
    'patchlight-viewer': PatchlightViewerElement;
  }
}
