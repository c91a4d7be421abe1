/** A TypeError's message names a kind of member at most. This finds the very one, by reading as the browser does. */
import { clip } from '../../../report/clip';
import { editDistance } from '../../../report/edit-distance';
import type { Failure } from '../../model/failure';
import { Tracked } from '../../model/objects';
import { Opaque } from '../../model/snapshot';
import { Array, Boolean, Math, Number, Object, String, stringify } from '../../platform/builtins';
import { isObject } from '../../platform/realm';
import { Conversions, type Field } from '../../spec/conversions';
import { guiltOf, name, type Guilt } from './guilt';

const RANGES: Record<string, [least: number, most: number]> = {
  i32: [-(2 ** 31), 2 ** 31 - 1],
  u32: [0, 2 ** 32 - 1],
  u64: [0, 2 ** 53 - 1],
};

const LONGEST_TEXT = 64;
const MOST_LISTED = 8;

function show(value: unknown): string {
  if (value instanceof Tracked) return name(value);
  if (value instanceof Opaque) return `${/^[aeiou]/i.test(value.text) ? 'an' : 'a'} ${clip(value.text, LONGEST_TEXT)}`;
  if (typeof value === 'string') return stringify(clip(value, LONGEST_TEXT));
  return Array.isArray(value) ? 'an array' : isObject(value) ? 'an object' : String(value);
}

/** Each method gives the sentence about the first wrong value, or nothing. */
class Reader {
  private readonly idl = new Conversions();

  constructor(private readonly message: string) {}

  parameters(method: string, args: unknown[]): string | undefined {
    const fields = this.idl.parametersOf(method, args.length);
    return fields.map((field, at) => this.field(args[at], field, field.name)).find(Boolean);
  }

  private field(value: unknown, { required, type }: Field, path: string): string | undefined {
    if (value !== undefined) return this.value(value, type, path);
    return required && !type.endsWith('?') ? `\`${path}\` is undefined, but is required` : undefined;
  }

  private value(value: unknown, type: string, path: string): string | undefined {
    const isNothing = value === undefined || value === null;
    if (type === '' || (isNothing && type.endsWith('?'))) return undefined;
    const parts = type.replace(/\?$/, '').split('|');
    const wrong = (wanted: string): string => `\`${path}\` is ${show(value)}, but must be ${wanted}`;
    if (type in RANGES || type === 'finite') return this.number(value, type, wrong);
    if (type === 'data') {
      const isData = value instanceof Opaque && /\(\d+\)$|ArrayBuffer$|^\(/.test(value.text);
      return isData ? undefined : wrong('a typed array or an ArrayBuffer');
    }

    const container = parts.find((part) => part.startsWith(Array.isArray(value) ? '[' : '{'));
    if (container && isObject(value) && !(value instanceof Opaque)) {
      const pathOf = (key: string): string =>
        Array.isArray(value) ? `${path}[${key}]` : `${path}.${clip(key, LONGEST_TEXT)}`;
      const items = Object.entries(value).filter(([, item]) => Array.isArray(value) || item !== undefined);
      return items.map(([key, item]) => this.value(item, container.slice(1, -1), pathOf(key))).find(Boolean);
    }
    const values = parts.map((part) => this.idl.valuesOf(part)).find(Boolean);
    const members = parts.map((part) => this.idl.membersOf(part)).find(Boolean);
    const interfaces = parts.filter(
      (part) => /^GPU/.test(part) && !this.idl.valuesOf(part) && !this.idl.membersOf(part),
    );
    if (value instanceof Tracked && interfaces.includes(value.type)) return undefined;
    if (values && typeof value === 'string') return this.enumValue(value, values, path);
    if (members) return this.dictionary(value, members, path, wrong);
    // What could not be copied, or may convert to the right thing, is not judged.
    if (value instanceof Opaque && (interfaces.length === 0 || value.text.startsWith('('))) return undefined;
    if (interfaces.length > 0) return wrong(`a ${interfaces.join(' or ')}${values ? ` or "${values[0]}"` : ''}`);
    if (values) return wrong(`a ${type}`);
    return type.startsWith('[') ? wrong('an array') : undefined;
  }

  private number(value: unknown, type: string, wrong: (wanted: string) => string): string | undefined {
    if (isObject(value)) return undefined;
    const [least, most] = RANGES[type] ?? [-Number.MAX_VALUE, Number.MAX_VALUE];
    const number = typeof value === 'bigint' || typeof value === 'symbol' ? NaN : Math.trunc(Number(value));
    if (number >= least && number <= most) return undefined;
    return wrong(Number.isFinite(number) ? `from ${least} to ${most}` : 'a finite number');
  }

  private enumValue(value: string, values: string[], path: string): string | undefined {
    // A browser may know more values than the specification does. It quotes the one that it does not know.
    if (values.includes(value) || !this.message.includes(`'${value}'`)) return undefined;
    const distances = values.map((each) => editDistance(each, clip(value, LONGEST_TEXT).toLowerCase()));
    const nearest = Math.min(...distances);
    const isClear = nearest <= 2 && distances.indexOf(nearest) === distances.lastIndexOf(nearest);
    const choices = values.length <= MOST_LISTED ? `; WebGPU has ${values.map((each) => `"${each}"`).join(', ')}` : '';
    const hint = isClear ? `; did you mean "${values[distances.indexOf(nearest)]}"?` : choices;
    return `\`${path}\` is ${show(value)}, which this browser does not know${hint}`;
  }

  private dictionary(
    value: unknown,
    members: Field[],
    path: string,
    wrong: (wanted: string) => string,
  ): string | undefined {
    const required = members.filter((member) => member.required);
    const wanted = `an object with ${required.map((member) => `\`${member.name}\``).join(' and ')}`;
    if (value === undefined || value === null) return required.length > 0 ? wrong(wanted) : undefined;
    if (!isObject(value)) return wrong(required.length > 0 ? wanted : 'an object');
    if (value instanceof Opaque) return undefined;
    // A texture will do as a size, since it has a `width`. But no GPU object has a member that holds a resource.
    if (value instanceof Tracked) {
      return required.some((member) => /^(buffer|texture|view|module)$/.test(member.name)) ? wrong(wanted) : undefined;
    }
    const given = value as Record<string, unknown>;
    return members.map((member) => this.field(given[member.name], member, `${path}.${member.name}`)).find(Boolean);
  }
}

export function wrongValue({ call, message }: Failure): Guilt | null {
  const { method, args } = call!;
  // A browser's own TypeError names the method. Any other came from a getter of the page's, which ended the copy early.
  const sentence = message.includes(method.key) && new Reader(message).parameters(method.name, args);
  return sentence ? guiltOf([], sentence) : null;
}
