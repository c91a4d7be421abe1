/** The part of an AbortSignal that we use. It is declared here so that our types need neither the DOM's nor Node's. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  addEventListener(type: 'abort', listener: () => void): void;
  removeEventListener(type: 'abort', listener: () => void): void;
}
