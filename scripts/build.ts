import { buildExtension } from './build-extension';

await Promise.all([buildExtension()]);
console.log('Built dist/.');
