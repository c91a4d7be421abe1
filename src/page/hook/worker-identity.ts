import { Object, URL } from '../../instrument/platform/builtins';

/** The absolute URL and the name that a worker was started with. */
export interface WorkerIdentity {
  url: string;
  name: string;
}

/** Reads the arguments of a worker's constructor without running any getter or toString of the page's. */
export function identifyWorker([script, options]: unknown[]): WorkerIdentity | null {
  try {
    if (!/^\[object (String|URL|TrustedScriptURL)]$/.test({}.toString.call(script))) return null;
    const name: unknown =
      typeof options === 'string' ? options : Object.getOwnPropertyDescriptor(options ?? {}, 'name')?.value;
    return {
      url: new URL(`${script as string}`, globalThis.document?.baseURI ?? location.href).href,
      name: typeof name === 'string' ? name : '',
    };
  } catch {
    // The script's URL is invalid, which the constructor itself reports to the page.
    return null;
  }
}
