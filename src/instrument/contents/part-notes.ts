import type { Tracked } from '../model/objects';
import { Map } from '../platform/builtins';
import { partsOverlap, type TexturePart } from './texture-parts';

/** A page that makes new textures in every frame would otherwise fill the memory. */
const MOST_TEXTURES = 256;

/** What a rule remembers about parts of textures, from one pass to a later one. */
export class PartNotes<Note> {
  private readonly notes = new Map<Tracked, { part: TexturePart; note: Note }[]>();

  add(part: TexturePart, note: Note): void {
    const { notes } = this;
    if (notes.size >= MOST_TEXTURES && !notes.has(part.texture)) notes.delete(notes.keys().next().value!);
    notes.set(part.texture, [...(notes.get(part.texture) ?? []), { part, note }]);
  }

  /** The notes on all that overlaps a part. */
  find(part: TexturePart): Note[] {
    return this.notes.get(part.texture)?.flatMap((each) => (partsOverlap(each.part, part) ? [each.note] : [])) ?? [];
  }

  /** Like `find`, and forgets them. */
  take(part: TexturePart): Note[] {
    const found = this.find(part);
    if (found.length === 0) return found;
    const rest = this.notes.get(part.texture)!.filter((each) => !partsOverlap(each.part, part));
    if (rest.length > 0) this.notes.set(part.texture, rest);
    else this.notes.delete(part.texture);
    return found;
  }

  all(): Note[] {
    return [...this.notes.values()].flat().map(({ note }) => note);
  }

  clear(): void {
    this.notes.clear();
  }
}
