import type { Socket } from 'node:net';
import { Duplex } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { dial } from './dial.js';
import type { Host } from './hosts.js';
import { ConnectionError } from './refusal.js';
import type { Transcoder } from './transcoder.js';

type Done = (error?: Error | null) => void;

const PROTOCOL_3 = 3 << 16;

/** The driver throws at such a request, where nobody can catch it. */
const asksForKerberos = (answer: Buffer) =>
  /^52000000080000000[79]/.test(answer.toString('hex', 0, 9));

function startupMessage({ user, database, keywords }: Host, name: string): Buffer {
  const { options, statement_timeout, lock_timeout, idle_in_transaction_session_timeout } =
    keywords;
  const pairs = Object.entries({
    ...{ user, database, options },
    ...{ statement_timeout, lock_timeout, idle_in_transaction_session_timeout },
    application_name: keywords.application_name || name,
    client_encoding: 'UTF8',
  }).filter(([, value]) => value);
  const message = Buffer.from(`${'\0'.repeat(8)}${pairs.flat().join('\0')}\0\0`);
  message.writeInt32BE(message.length);
  message.writeInt32BE(PROTOCOL_3, 4);
  return message;
}

/**
 * What the driver takes for its socket. The driver cannot fall back from TLS or to it, nor speak
 * another encoding, so both happen here.
 */
export class Link extends Duplex {
  /** Set it only between statements. */
  transcoder?: Transcoder;
  private socket?: Socket;
  private readonly ended = new AbortController();

  constructor(
    private readonly host: Host,
    private readonly name: string,
  ) {
    super({ allowHalfOpen: false });
  }

  get encrypted(): boolean {
    return this.socket instanceof TLSSocket;
  }

  /** The driver binds a SCRAM sign-in to this certificate. */
  getPeerCertificate(): unknown {
    return (this.socket as TLSSocket).getPeerCertificate();
  }

  /** The driver answers with its startup message, which is when the server is dialled. */
  connect(): void {
    process.nextTick(() => this.emit('connect'));
  }

  /** The driver calls it, but `dial` has the socket's options. */
  setNoDelay(): this {
    return this;
  }

  ref(): void {
    this.socket?.ref();
  }

  unref(): void {
    this.socket?.unref();
  }

  private async open(): Promise<void> {
    const { host, name, ended } = this;
    // The driver's own message is dropped, since it adds PG variables whether or not they apply.
    const { socket, answer } = await dial(host, startupMessage(host, name), ended.signal);
    this.socket = socket;
    if (this.destroyed) return void socket.destroy();
    if (asksForKerberos(answer)) throw new ConnectionError('Les cannot sign in by GSSAPI or SSPI');
    this.push(answer);
    socket.on('data', (data) => this.push(this.transcoder?.fromServer(data) ?? data));
    socket.on('error', (error) => this.destroy(error));
    socket.on('close', () => this.push(null));
    socket.resume();
  }

  override _read(): void {
    this.socket?.resume();
  }

  override _writev(chunks: { chunk: Buffer }[], done: Done): void {
    if (!this.socket) return void this.open().then(() => done(), done);
    const data =
      chunks.length === 1 ? chunks[0]!.chunk : Buffer.concat(chunks.map(({ chunk }) => chunk));
    this.socket.write(this.transcoder?.toServer(data) ?? data);
    done();
  }

  override _final(done: Done): void {
    if (this.socket && !this.socket.destroyed) this.socket.end();
    else this.destroy();
    done();
  }

  override _destroy(error: Error | null, done: Done): void {
    this.ended.abort();
    this.socket?.destroy();
    done(error);
  }
}
