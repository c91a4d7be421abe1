import { DeviceEntries } from './device-entries';
import { ObjectEntries } from './object-entries';
import { ScopeEntries } from './scope-entries';
import { ShaderEntries } from './shader-entries';
import type { Store } from './store';

/** The writers that turn the model's devices, objects, scopes and shaders into entries of the record. */
export class Entries {
  readonly devices: DeviceEntries;
  readonly objects: ObjectEntries;
  readonly scopes: ScopeEntries;
  readonly shaders: ShaderEntries;

  constructor(readonly store: Store) {
    this.devices = new DeviceEntries(store);
    this.objects = new ObjectEntries(store, this.devices);
    this.scopes = new ScopeEntries(store, this.devices);
    this.shaders = new ShaderEntries(store, this.devices, this.objects);
  }
}
