import type { TestProject } from 'vitest/node';
import { compileNode } from '../scripts/compile.js';
import { startOwnPostgres } from './postgres.js';

declare module 'vitest' {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

export default async function setup(project: TestProject) {
  await compileNode();
  const postgres = await startOwnPostgres({ max_connections: 500 });
  project.provide('postgresUrl', postgres.url);
  // The server is in a process group of its own, so an interrupted run would leave it behind.
  process.once('exit', () => postgres.pid && process.kill(postgres.pid, 'SIGINT'));
  return () => postgres.close();
}
