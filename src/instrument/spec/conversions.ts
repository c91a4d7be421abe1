/** What the IDL requires of each argument and member. A browser throws a TypeError for anything else. */
import { Boolean, Object } from '../platform/builtins';
import { conversions, enums } from './tables.generated';

export interface Field {
  name: string;
  required: boolean;
  /**
   * The name of an interface, a dictionary or an enumeration; `u32`, `u64`, `i32`, `finite` or `data`; `[T]` for a
   * sequence, `{T}` for a record, `A|B` for either, and `T?` where null will do. Empty where we check nothing.
   */
  type: string;
}

function parseFields(list: string): Field[] {
  return list
    .split(' ')
    .filter(Boolean)
    .map((field) => {
      const [name = '', type = ''] = field.split(':');
      return { name: name.replace('!', ''), required: name.endsWith('!'), type };
    });
}

/** It holds its tables, so make one for each question and drop it afterwards. */
export class Conversions {
  private readonly fields = conversions();
  private readonly enums = enums();

  /** In the order in which a browser reads them. Undefined if `type` is no dictionary. */
  membersOf(type: string): Field[] | undefined {
    return Object.hasOwn(this.fields, type) ? parseFields(this.fields[type]!) : undefined;
  }

  /** For a method such as `GPUQueue.submit`: those of the overload that takes `count` arguments. */
  parametersOf(method: string, count: number): Field[] {
    const overloads = (this.fields[method] ?? '').split(';').map(parseFields);
    return overloads.find(({ length }) => count <= length) ?? overloads.at(-1)!;
  }

  /** Undefined if `type` is no enumeration. */
  valuesOf(type: string): string[] | undefined {
    return Object.hasOwn(this.enums, type) ? this.enums[type]!.split(' ') : undefined;
  }
}
