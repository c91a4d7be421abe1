import { Boolean, Map, Object } from '../platform/builtins';
import { dictionaries, parameters } from './tables.generated';

/** What WebGPU reads from a value. A union has more than one field, and a plain value has none. */
export interface Shape {
  dictionary?: Dictionary;
  items?: Shape;
  /** An open map, such as `constants`. */
  record?: true;
  /** The namespace that names the bits. */
  flags?: string;
}

export interface Dictionary {
  name: string;
  members: Map<string, Shape>;
}

export interface Parameter {
  name: string;
  shape: Shape;
}

export const PLAIN: Shape = {};

let tables: { dictionaries: ReturnType<typeof dictionaries>; parameters: ReturnType<typeof parameters> } | undefined;
const shapes = new Map<string, Shape>();

function idl(): NonNullable<typeof tables> {
  return (tables ??= { dictionaries: dictionaries(), parameters: parameters() });
}

function parsePart(part: string): Shape {
  if (part === '{}') return { record: true };
  if (part.startsWith('#')) return { flags: part.slice(1) };
  if (part.startsWith('[')) return { items: shapeOf(part.slice(1, -1)) };
  const members = Object.entries(idl().dictionaries[part] ?? {});
  return { dictionary: { name: part, members: new Map(members.map(([name, type]) => [name, shapeOf(type)])) } };
}

function shapeOf(notation: string): Shape {
  if (!notation) return PLAIN;
  if (!shapes.has(notation)) shapes.set(notation, Object.assign({}, ...notation.split('|').map(parsePart)) as Shape);
  return shapes.get(notation)!;
}

/** One parameter list for each overload, shortest first. A method that the IDL does not have gets an empty one. */
export function overloadsOf(type: string, method: string): Parameter[][] {
  return (idl().parameters[type]?.[method] ?? '').split(';').map((overload) =>
    overload
      .split(' ')
      .filter(Boolean)
      .map((parameter) => {
        const [name = '', notation = ''] = parameter.split(':');
        return { name, shape: shapeOf(notation) };
      }),
  );
}
