import { compileNode, compileWeb } from '../../scripts/compile.js';

export default async function globalSetup() {
  await compileNode();
  await compileWeb();
}
