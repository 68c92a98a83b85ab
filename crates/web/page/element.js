// <patchlight-viewer>: it starts a session for each model, and shows the last that came to be drawn.

import { Cards } from './cards.js';
import { dropped, named } from './drop.js';
import { Failure, messageOf } from './failure.js';
import { Controls } from './input.js';
import { Session, prepare } from './session.js';

/** @import { Command, NamedFile, Outcome, Report } from './messages.js' */
/** @import { Model, Source, ViewerApi, ViewerEvents } from './patchlight.js' */

/**
 * A model, from the start of its load until another takes its place.
 *
 * @typedef {object} Load
 * @property {string | NamedFile[]} source
 * @property {string} view
 * @property {(model: Model) => void} resolve
 * @property {(failure: Failure) => void} reject
 * @property {Session} [session]
 * @property {Model} [model]
 * @property {boolean} [isModified]
 */

const SETTINGS_KEY = 'patchlight-settings';
/** How long the browser has to begin saving a download. */
const DOWNLOAD_MS = 60_000;

/** @param {string} [settings] Those to store. A page may be denied storage. */
function storedSettings(settings) {
  try {
    if (settings) localStorage.setItem(SETTINGS_KEY, settings);
    return localStorage.getItem(SETTINGS_KEY) ?? '';
  } catch {
    return '';
  }
}

/** @implements {ViewerApi} */
export class PatchlightViewer extends HTMLElement {
  static observedAttributes = ['src', 'view'];

  #cards = new Cards(this.attachShadow({ mode: 'open', delegatesFocus: true }));
  #stage = this.#cards.find('#stage', HTMLElement);
  #picker = this.#cards.find('#picker', HTMLInputElement);
  #controls = new Controls(this.#stage, this.#cards.find('#field', HTMLInputElement), (input) =>
    this.#send({ type: 'input', input }),
  );
  /** @type {Load | undefined} */
  #shown;
  /** @type {Load | undefined} */
  #loading;
  #settings = '';
  #isStarted = false;

  constructor() {
    super();
    this.#cards.find('#cancel', HTMLElement).onclick = () => this.cancel();
    this.addEventListener('dragover', (event) => {
      event.preventDefault();
      this.#stage.classList.add('target');
    });
    this.addEventListener('dragleave', () => this.#stage.classList.remove('target'));
    this.addEventListener('drop', async (event) => {
      event.preventDefault();
      this.#stage.classList.remove('target');
      if (event.dataTransfer?.files.length) this.#openForUser(await dropped(event.dataTransfer));
    });
  }

  connectedCallback() {
    addEventListener('beforeunload', this.#guard);
    if (!this.#isStarted && this.src) this.#openSrc();
    this.#isStarted = true;
  }

  disconnectedCallback() {
    removeEventListener('beforeunload', this.#guard);
    // An element that is only moved is back by then.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.cancel();
      this.#shown?.session?.close();
      [this.#shown, this.#isStarted] = [undefined, false];
    });
  }

  /**
   * @param {string} name
   * @param {string | null} before
   * @param {string | null} now
   */
  attributeChangedCallback(name, before, now) {
    if (!this.#isStarted || !now || now === before) return;
    if (name === 'src') this.#openSrc();
    else this.view = now;
  }

  get src() {
    return this.getAttribute('src') ?? '';
  }

  set src(address) {
    this.setAttribute('src', address);
  }

  get view() {
    return this.#shown?.view ?? '';
  }

  set view(view) {
    const load = this.#loading ?? this.#shown;
    if (load?.model) load.session?.send({ type: 'restore', view });
    else if (load) load.view = view;
  }

  get model() {
    return this.#shown?.model ?? null;
  }

  get source() {
    const source = this.#shown?.source ?? null;
    return Array.isArray(source) ? source.map(({ file }) => file) : source;
  }

  get modified() {
    return this.#shown?.isModified ?? false;
  }

  /**
   * @param {Source} source
   * @param {string} [view]
   */
  open(source, view) {
    return this.#load(Array.isArray(source) ? named(source) : String(source), view);
  }

  choose() {
    this.#pick([]);
  }

  cancel() {
    const load = this.#loading;
    if (!load) return;
    this.#loading = undefined;
    load.session?.close();
    this.#cards.show();
    load.reject(new Failure('cancelled'));
  }

  #guard = (/** @type {Event} */ event) => {
    if (this.modified) event.preventDefault();
  };

  /**
   * @template {keyof ViewerEvents} K
   * @param {K} type
   * @param {ViewerEvents[K]['detail']} detail
   */
  #emit(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }

  /** @param {Command} command */
  #send(command) {
    this.#shown?.session?.send(command);
  }

  #openSrc() {
    this.#openForUser(this.src, this.getAttribute('view') ?? '');
  }

  /**
   * Nobody waits for such a load: its failure is shown, and is an event.
   *
   * @param {Load['source']} source
   * @param {string} [view]
   */
  #openForUser(source, view) {
    this.#load(source, view).catch(() => {});
  }

  /** @param {NamedFile[]} kept Those to open with the ones that the user picks. */
  #pick(kept) {
    this.#picker.value = '';
    this.#picker.onchange = () => {
      if (this.#picker.files?.length) this.#openForUser([...kept, ...named(this.#picker.files)]);
    };
    this.#picker.click();
  }

  /**
   * @param {Load['source']} source
   * @param {string} [view]
   * @returns {Promise<Model>}
   */
  #load(source, view = '') {
    if (this.modified && !confirm('Opening another model loses your unsaved edits. Go on?')) {
      return Promise.reject(new Failure('cancelled'));
    }
    this.cancel();
    return new Promise((resolve, reject) => {
      const load = (this.#loading = { source, view, resolve, reject });
      this.#begin(load).catch((error) => {
        this.#fail(load, error instanceof Failure ? error : new Failure('download', messageOf(error)));
      });
    });
  }

  /** @param {Load} load */
  async #begin(load) {
    const advance = (fraction = 0) => this.#hear(load, { type: 'progress', activity: 'Starting the viewer', fraction });
    advance();
    const code = await prepare(advance);
    if (typeof load.source === 'string') load.source = new URL(load.source, document.baseURI).href;
    if (load !== this.#loading) return;
    load.session = new Session((report) => this.#hear(load, report));
    load.session.send({ type: 'open', code, source: load.source, settings: storedSettings() });
  }

  /**
   * @param {Load} load
   * @param {Report} report
   */
  #hear(load, report) {
    if (load !== this.#loading && load !== this.#shown) return;
    switch (report.type) {
      case 'progress':
        this.#cards.showProgress(report);
        return this.#emit('progress', { activity: report.activity, fraction: report.fraction });
      case 'read':
        load.model = report.model;
        if (load.view) load.session?.send({ type: 'restore', view: load.view });
        load.session?.attach(this.#stage);
        this.#hear(load, { type: 'progress', activity: `Drawing ${report.model.name}`, fraction: 0.9 });
        return this.#emit('read', report.model);
      case 'frame':
        return this.#follow(load, report.outcome);
      case 'choices':
        return this.#cards.askExport(report.choices, (command) => this.#send(command));
      case 'download': {
        const href = URL.createObjectURL(report.content);
        Object.assign(document.createElement('a'), { href, download: report.name }).click();
        return void setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MS);
      }
      case 'failure':
        return this.#fail(load, new Failure(report.kind, report.detail));
    }
  }

  /**
   * @param {Load} load
   * @param {Outcome} outcome
   */
  #follow(load, outcome) {
    if (load === this.#loading && outcome.isDrawn && load.model) {
      this.#shown?.session?.close();
      [this.#shown, this.#loading] = [load, undefined];
      this.#cards.show();
      this.#emit('load', load.model);
      load.resolve(load.model);
    }
    if (load !== this.#shown) return;
    load.isModified = outcome.isModified;
    this.#controls.follow(outcome);
    if (outcome.view !== null && outcome.view !== load.view) this.#emit('viewchange', (load.view = outcome.view));
    if (outcome.settings !== this.#settings) storedSettings((this.#settings = outcome.settings));
    if (outcome.copied !== null) {
      navigator.clipboard.writeText(outcome.copied).catch(() => prompt('Copy this:', outcome.copied ?? ''));
    }
    for (const request of outcome.requests) this.#carryOut(request, load);
  }

  /**
   * @param {string} request
   * @param {Load} load
   */
  #carryOut(request, load) {
    switch (request) {
      case 'Open':
        return this.choose();
      case 'Add':
        return this.#pick(Array.isArray(load.source) ? load.source : []);
      case 'Save':
        return this.#send({ type: 'save' });
      case 'ExportMesh':
        return this.#send({ type: 'ask-choices' });
      case 'ExportPicture':
        return this.#cards.askExport(null, (command) => this.#send(command));
    }
  }

  /**
   * @param {Load} load
   * @param {Failure} failure
   */
  #fail(load, failure) {
    if (load !== this.#loading && load !== this.#shown) return;
    /** @type {[string, () => void][]} */
    const remedies = [];
    if (load === this.#shown && failure.kind === 'device') {
      const restart = () => {
        this.#cards.show();
        load.session?.attach(this.#stage);
      };
      remedies.push(['Restart the view', restart]);
      if (load.isModified) remedies.push(['Download my edits', () => this.#send({ type: 'save' })]);
    } else {
      load.session?.close();
      if (load === this.#shown) this.#shown = undefined;
      else this.#loading = undefined;
      if (['download', 'device', 'crash'].includes(failure.kind)) {
        remedies.push(['Try again', () => this.#openForUser(load.source, load.view)]);
      }
      if (failure.kind !== 'no-webgpu') remedies.push(['Choose a file…', () => this.choose()]);
      if (this.#shown) remedies.push(['Back to the last model', () => this.#cards.show()]);
      load.reject(failure);
    }
    this.#cards.showFailure(failure, remedies);
    this.#emit('failure', failure);
  }
}
