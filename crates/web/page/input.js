// Hands the pointer, the fingers and the keys on to the viewer.

/** @import { Input, Keys } from './messages.js' */

const IS_MAC = /Mac|iPhone|iPad/.test(navigator.platform);
/** With Ctrl, these are the viewer's and not the browser's. */
const COMMAND_KEYS = ['a', 'e', 'f', 'o', 's', 'y', 'z'];
/** Keeps the hidden field from being empty, so that a phone's backspace has something to delete. */
const FILLER = ' ';

/** @type {Record<string, string>} */
const CURSORS = {
  Crosshair: 'crosshair',
  Copy: 'copy',
  Grab: 'grab',
  Grabbing: 'grabbing',
  Move: 'move',
  PointingHand: 'pointer',
  ResizeHorizontal: 'ew-resize',
  ResizeVertical: 'ns-resize',
  Text: 'text',
};

/**
 * @param {MouseEvent | KeyboardEvent} event
 * @returns {Keys}
 */
function keysOf({ altKey, ctrlKey, shiftKey, metaKey }) {
  return { alt: altKey, ctrl: ctrlKey, shift: shiftKey, command: IS_MAC ? metaKey : ctrlKey };
}

export class Controls {
  /** @type {HTMLElement} */
  #stage;
  /** @type {HTMLInputElement} */
  #field;
  /** @type {(input: Input) => void} */
  #send;
  #isTyping = false;
  /** The buttons that are down. */
  #buttons = 0;

  /**
   * @param {HTMLElement} stage
   * @param {HTMLInputElement} field Unseen, within the stage. It brings up a phone's keyboard.
   * @param {(input: Input) => void} send
   */
  constructor(stage, field, send) {
    [this.#stage, this.#field, this.#send] = [stage, field, send];
    for (const phase of /** @type {const} */ (['down', 'move', 'up', 'cancel'])) {
      stage.addEventListener(`pointer${phase}`, (event) => this.#point(event, phase));
    }
    stage.addEventListener('pointerleave', () => send({ type: 'leave' }));
    stage.addEventListener('mousedown', (event) => event.preventDefault());
    stage.addEventListener('contextmenu', (event) => event.preventDefault());
    stage.addEventListener('wheel', (event) => this.#turn(event), { passive: false });
    stage.addEventListener('keydown', (event) => this.#press(event, true));
    stage.addEventListener('keyup', (event) => this.#press(event, false));
    stage.addEventListener('focusin', () => send({ type: 'focus', focused: true }));
    stage.addEventListener('focusout', ({ relatedTarget }) => {
      if (relatedTarget !== stage && relatedTarget !== field) send({ type: 'focus', focused: false });
    });
    stage.addEventListener('paste', (event) => {
      event.preventDefault();
      send({ type: 'paste', text: event.clipboardData?.getData('text/plain') ?? '' });
    });
    field.value = FILLER;
    field.addEventListener('input', (event) => /** @type {InputEvent} */ (event).isComposing || this.#type());
    field.addEventListener('compositionend', () => this.#type());
  }

  /**
   * Follows what the viewer is doing.
   *
   * @param {{ cursor: string, isTyping: boolean }} outcome
   */
  follow({ cursor, isTyping }) {
    this.#stage.style.cursor = CURSORS[cursor] ?? 'default';
    const hasChanged = this.#isTyping !== isTyping;
    this.#isTyping = isTyping;
    if (hasChanged && this.#stage.matches(':focus-within')) this.#focus();
  }

  #focus() {
    (this.#isTyping ? this.#field : this.#stage).focus({ preventScroll: true });
  }

  /**
   * @param {PointerEvent} event
   * @param {string} phase
   */
  #point(event, phase) {
    const { left, top } = this.#stage.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top];
    if (phase === 'down') {
      this.#stage.setPointerCapture(event.pointerId);
      this.#focus();
    }
    if (event.pointerType === 'touch') this.#send({ type: 'touch', x, y, id: event.pointerId, phase });
    if (!event.isPrimary) return;
    if (phase !== 'cancel') this.#send({ type: 'move', x, y });
    // A second button comes as a move, so presses are told from the buttons that are down.
    const buttons = phase === 'cancel' ? 0 : event.buttons;
    for (const [button, bit] of [1, 4, 2].entries()) {
      const pressed = (buttons & bit) !== 0;
      if (pressed !== ((this.#buttons & bit) !== 0) && (phase === 'down' || this.#buttons)) {
        this.#send({ type: 'button', x, y, button, pressed, keys: keysOf(event) });
      }
    }
    if (phase === 'down' || this.#buttons) this.#buttons = buttons;
  }

  /**
   * Within a longer page, the wheel scrolls that until the viewer is clicked.
   *
   * @param {WheelEvent} event
   */
  #turn(event) {
    const { scrollHeight, clientHeight } = document.documentElement;
    if (scrollHeight > clientHeight && !this.#stage.matches(':focus-within')) return;
    event.preventDefault();
    this.#send({ type: 'wheel', mode: event.deltaMode, x: event.deltaX, y: event.deltaY, keys: keysOf(event) });
  }

  /**
   * @param {KeyboardEvent} event
   * @param {boolean} pressed
   */
  #press(event, pressed) {
    const [{ key, code, repeat }, keys] = [event, keysOf(event)];
    const isBrowsers = key === 'F12' || (key === 'Tab' && !this.#isTyping) || event.isComposing;
    if (isBrowsers || key === 'Unidentified') return;
    this.#send({ type: 'key', key, code, pressed, repeat, keys });
    // AltGr comes as Ctrl and Alt.
    const isCommand = keys.command && !keys.alt;
    const isText = [...key].length === 1 && !isCommand;
    if (pressed && isText) this.#send({ type: 'text', text: key });
    const isOwn = isText || key === 'F1' || (this.#isTyping && key !== 'Dead' && !/^F\d/.test(key));
    if (isCommand ? COMMAND_KEYS.includes(key.toLowerCase()) : isOwn) event.preventDefault();
  }

  /** Takes what an on-screen keyboard or an input method has put into the field. */
  #type() {
    const text = this.#field.value;
    this.#field.value = FILLER;
    if (text.length > FILLER.length) return this.#send({ type: 'text', text: text.slice(FILLER.length) });
    const keys = { alt: false, ctrl: false, shift: false, command: false };
    for (const pressed of text ? [] : [true, false]) {
      this.#send({ type: 'key', key: 'Backspace', code: 'Backspace', pressed, repeat: false, keys });
    }
  }
}
