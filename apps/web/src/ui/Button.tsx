import { LoaderCircle, type LucideIcon } from 'lucide-react';
import { useState, type ComponentProps, type MouseEvent, type ReactNode } from 'react';
import { Link } from 'react-router';
import type { RouteName } from '../api/client.js';
import { useRefusal, type Subject } from '../queries/refusal.js';
import { Tip } from './Tip.js';
import { toast, toastError } from './toast.js';

interface Look {
  variant?: 'primary' | 'danger' | 'ghost';
  compact?: boolean;
  icon?: LucideIcon;
  /** The name of a button that shows only an icon. */
  label?: string;
  children?: ReactNode;
}

export interface ButtonProps extends Look, Omit<ComponentProps<'button'>, 'disabled'> {
  /** Disables the button and says why. It can still be focused, so that the reason can be read. */
  disabledReason?: string;
  /** The route that pressing it leads to. The button is disabled while that would be refused. */
  needs?: RouteName;
  /** The queues or the task that it acts on, since access rules can name them. */
  on?: Subject;
  busy?: boolean;
  /** Work to wait for. The text that it returns, or its error, is shown as a toast. */
  run?: () => Promise<string | void>;
}

function classOf({ variant, compact, children }: Look): string {
  return ['button', variant, compact && 'compact', !children && 'square'].filter(Boolean).join(' ');
}

function GuardedButton({ needs, on, disabledReason, ...rest }: ButtonProps & { needs: RouteName }) {
  return <Button {...rest} disabledReason={useRefusal(needs, on) ?? disabledReason} />;
}

export function Button(props: ButtonProps) {
  const { variant, compact, icon, label, disabledReason, needs, busy, run, onClick, ...rest } =
    props;
  const [running, setRunning] = useState(false);
  if (needs) return <GuardedButton {...props} needs={needs} />;
  const waiting = busy || running;
  const Icon = waiting ? LoaderCircle : icon;

  function press(event: MouseEvent<HTMLButtonElement>): void {
    // The second half of a double click must not do the work again, however quickly it ended.
    const repeated = event.detail > 1 && (run !== undefined || rest.type === 'submit');
    if (disabledReason || waiting || repeated) return event.preventDefault();
    onClick?.(event);
    if (!run) return;
    setRunning(true);
    void run()
      .then((done) => done && toast(done), toastError)
      .finally(() => setRunning(false));
  }

  return (
    <Tip text={disabledReason ?? label}>
      <button
        type="button"
        className={classOf({ variant, compact, children: rest.children })}
        aria-label={label}
        aria-description={disabledReason}
        aria-disabled={disabledReason || waiting ? true : undefined}
        onClick={press}
        {...rest}
      >
        {Icon && <Icon className={waiting ? 'spins' : undefined} />}
        {rest.children}
      </button>
    </Tip>
  );
}

export function ButtonLink({ to, ...look }: Look & { to: string }) {
  return (
    <Link to={to} className={classOf(look)} aria-label={look.label}>
      {look.icon && <look.icon />}
      {look.children}
    </Link>
  );
}
