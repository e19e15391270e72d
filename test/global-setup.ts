import { compileNode } from '../scripts/compile.js';

export default async function setup() {
  await compileNode();
}
