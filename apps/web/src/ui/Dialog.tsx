import { X } from 'lucide-react';
import { Dialog as Radix } from 'radix-ui';
import { useState, type FormEvent, type ReactNode } from 'react';
import { Button, type ButtonProps } from './Button.js';
import { Callout } from './Callout.js';
import { closeDialog, currentDialog } from './dialogs.js';
import { toast } from './toast.js';

interface FrameProps {
  title: string;
  wide?: boolean;
  children: ReactNode;
}

/** The modal box alone. Show it with `openDialog`. */
export function DialogFrame({
  wide,
  light,
  children,
}: Omit<FrameProps, 'title'> & { light?: boolean }) {
  const [opener] = useState(document.activeElement);
  return (
    <Radix.Root open onOpenChange={closeDialog}>
      <Radix.Portal>
        <Radix.Overlay className="overlay" />
        <Radix.Content
          className={wide ? 'dialog wide' : 'dialog'}
          aria-describedby={undefined}
          // Or the second half of a double click would close what the first half opened.
          onPointerDownOutside={(event) => {
            if (!light || event.detail.originalEvent.detail > 1) event.preventDefault();
          }}
          onOpenAutoFocus={(event) => {
            event.preventDefault();
            const box = event.target as HTMLElement;
            (box.querySelector<HTMLElement>('input, select, textarea') ?? box).focus();
          }}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            if (!currentDialog.get() && opener instanceof HTMLElement) opener.focus();
          }}
        >
          {children}
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}

function Contents({ title, footer, children }: FrameProps & { footer?: ReactNode }) {
  return (
    <>
      <div className="dialog-head">
        <Radix.Title>{title}</Radix.Title>
      </div>
      <div className="dialog-body stack">{children}</div>
      {footer && <div className="dialog-foot row end wraps">{footer}</div>}
      <div className="dialog-close">
        <Button variant="ghost" compact icon={X} aria-label="Close" onClick={closeDialog} />
      </div>
    </>
  );
}

export function Dialog(props: FrameProps & { footer?: ReactNode }) {
  return (
    <DialogFrame wide={props.wide}>
      <Contents {...props} />
    </DialogFrame>
  );
}

interface ConfirmProps extends FrameProps, Pick<ButtonProps, 'needs' | 'on' | 'disabledReason'> {
  /** What the button says. */
  verb: string;
  danger?: boolean;
  /** The text that it returns is shown as a toast. Its error stays in the dialog. */
  run: () => Promise<string | void>;
}

/** A question or a form, with the one button that acts on it. */
export function Confirm({ verb, danger, run, needs, on, disabledReason, ...frame }: ConfirmProps) {
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState<string>();

  async function submit(event: FormEvent): Promise<void> {
    event.preventDefault();
    const shown = currentDialog.get();
    setBusy(true);
    setFailure(undefined);
    try {
      const done = await run();
      if (done) toast(done);
      if (currentDialog.get() === shown) closeDialog();
    } catch (error) {
      if (currentDialog.get() === shown) setFailure((error as Error).message);
      else toast((error as Error).message, 'bad');
      setBusy(false);
    }
  }

  const footer = (
    <>
      <Button onClick={closeDialog}>Cancel</Button>
      <Button
        type="submit"
        variant={danger ? 'danger' : 'primary'}
        {...{ busy, needs, on, disabledReason }}
      >
        {verb}
      </Button>
    </>
  );
  return (
    <DialogFrame wide={frame.wide}>
      <form onSubmit={(event) => void submit(event)}>
        <Contents title={frame.title} footer={footer}>
          {frame.children}
          {failure && (
            <Callout tone="bad" role="alert">
              {failure}
            </Callout>
          )}
        </Contents>
      </form>
    </DialogFrame>
  );
}
