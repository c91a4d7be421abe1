/** Every view of the panel. To add one, export a `View` from a new file in this folder, and add its line here. */
export { scopes } from './scopes';
export { timeline } from './timeline';
export { overview } from './overview';
export { shaders } from './shaders';
export { objects } from './objects';
export { devices } from './devices';
