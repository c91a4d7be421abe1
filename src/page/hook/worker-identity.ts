import { Object, URL } from '../../instrument/platform/builtins';

export interface Started {
  url: string;
  name: string;
}

const baseUrl = (): string => globalThis.document?.baseURI ?? location.href;

/** Reads the arguments of a worker's constructor without running any getter or toString of the page's. */
export function describe([script, options]: unknown[]): Started | null {
  try {
    const tag = Object.prototype.toString.call(script);
    if (!/^\[object (String|URL|TrustedScriptURL)]$/.test(tag)) return null;
    const name: unknown =
      typeof options === 'string' ? options : Object.getOwnPropertyDescriptor(options ?? {}, 'name')?.value;
    return { url: new URL(`${script as string}`, baseUrl()).href, name: typeof name === 'string' ? name : '' };
  } catch {
    // It is no URL, which the constructor is about to tell the page.
    return null;
  }
}
