import type { DocumentInfo } from './routes';

/** Far above the workers of any real document, and low enough that forged sources cannot fill the panel. */
export const SOURCES_PER_DOCUMENT = 1_000;

const MAX_ID_LENGTH = 256;

interface Owner {
  document: DocumentInfo;
  /** A shared or service worker may send updates through any document of its origin. */
  shared: boolean;
}

/** Remembers which document each source came from, so that no other can overwrite it. */
export class SourceOwners {
  readonly #owners = new Map<string, Owner>();
  readonly #counts = new Map<string, number>();

  /** Whether `document` may send this update, which has not been validated yet. */
  admit(update: unknown, document: DocumentInfo): boolean {
    const { id, kind } = (update as { source?: { id?: unknown; kind?: unknown } | null } | null)?.source ?? {};
    if (typeof id !== 'string' || id.length > MAX_ID_LENGTH) return false;

    const owner = this.#owners.get(id);
    if (owner) {
      const sameOrigin = owner.document.origin === document.origin && document.origin !== 'null';
      if (owner.document.id !== document.id && !(owner.shared && sameOrigin)) return false;
      if (document.since >= owner.document.since) owner.document = document;
      return true;
    }

    const count = this.#counts.get(document.id) ?? 0;
    if (count >= SOURCES_PER_DOCUMENT) return false;
    this.#counts.set(document.id, count + 1);
    this.#owners.set(id, { document, shared: kind === 'shared-worker' || kind === 'service-worker' });
    return true;
  }

  /** The sources that this document was the last to send. */
  of({ id }: DocumentInfo): { id: string; shared: boolean }[] {
    return [...this.#owners].flatMap(([source, { document, shared }]) =>
      document.id === id ? [{ id: source, shared }] : [],
    );
  }

  /** The ids of the sources whose documents are older than `page`. */
  before(page: DocumentInfo): string[] {
    return [...this.#owners].filter(([, owner]) => owner.document.since < page.since).map(([id]) => id);
  }
}
