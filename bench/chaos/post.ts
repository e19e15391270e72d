import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { LES } from '../lab/les.js';

const children = new Set<ChildProcess>();
process.once('exit', () => children.forEach((child) => child.kill('SIGKILL')));

/** A place for one `les` process, which is filled again whenever its holder is made to end. */
export class Post {
  /** The dashboard's address, once a node has printed it. */
  url: string | undefined;
  private child!: ChildProcess;
  private exited!: Promise<unknown>;
  private endIsExpected = false;

  constructor(
    readonly args: string[],
    private readonly env: Record<string, string>,
    private readonly log: number,
    private readonly onSurprise: (what: string) => void,
  ) {
    this.fill();
  }

  get pid(): number {
    return this.child.pid!;
  }

  fill(): void {
    const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('LES_'));
    const child = spawn(process.execPath, [LES, ...this.args], {
      env: { ...Object.fromEntries(inherited), ...this.env },
      stdio: ['ignore', 'pipe', this.log],
    });
    children.add(child);
    this.child = child;
    this.endIsExpected = false;
    child.stdout!.on('data', (text) => {
      this.url = /Dashboard: +(http:\/\/[^/]+)/.exec(String(text))?.[1] ?? this.url;
    });
    this.exited = once(child, 'exit').then(([status, signal]) => {
      children.delete(child);
      this.url = undefined;
      if (!this.endIsExpected)
        this.onSurprise(`les ${this.args.join(' ')} ended by itself (${status ?? signal})`);
    });
  }

  signal(name: 'SIGSTOP' | 'SIGCONT'): void {
    this.child.kill(name);
  }

  async end(signal: 'SIGKILL' | 'SIGTERM'): Promise<void> {
    this.endIsExpected = true;
    this.child.kill(signal);
    await this.exited;
  }
}
