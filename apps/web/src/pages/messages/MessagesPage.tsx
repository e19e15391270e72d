import { FileUp } from 'lucide-react';
import { useEffect, useRef, useState } from 'react';
import { useSiteCodec } from '../../domain/messages/site-codec.js';
import { Button } from '../../ui/Button.js';
import { Page } from '../../ui/Page.js';
import { Loaded } from '../../ui/States.js';
import { FileMessages } from './FileMessages.js';
import { LiveMessages } from './LiveMessages.js';
import './messages.css';
import { TapsButton, Untapped } from './Taps.js';

/** Takes a file that is dropped anywhere in the window. True while one is held over it. */
function useDrop(take: (file: File) => void): boolean {
  const [over, setOver] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    function follow(event: DragEvent): void {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOver(event.type === 'dragover');
      const [file] = event.dataTransfer.files;
      if (event.type === 'drop' && file) take(file);
    }
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, follow, { signal: listening.signal });
    return () => listening.abort();
  }, [take]);
  return over;
}

export default function MessagesPage() {
  const [file, setFile] = useState<File | null>(null);
  const picker = useRef<HTMLInputElement>(null);
  const over = useDrop(setFile);
  const actions = (
    <>
      <TapsButton />
      <Button icon={FileUp} onClick={() => picker.current?.click()}>
        Open a file
      </Button>
      <input
        ref={picker}
        type="file"
        hidden
        onChange={({ target }) => {
          setFile(target.files?.[0] ?? file);
          // Or the same file could not be chosen again.
          target.value = '';
        }}
      />
    </>
  );
  return (
    <Page title="Messages" actions={actions}>
      {!file && <Untapped />}
      <Loaded from={useSiteCodec()}>
        {(codec) =>
          file ? (
            <FileMessages codec={codec} file={file} close={() => setFile(null)} />
          ) : (
            <LiveMessages codec={codec} />
          )
        }
      </Loaded>
      {over && (
        <div className="drop-here">Drop frames, JSON Lines or a queue’s CSV to decode it</div>
      )}
    </Page>
  );
}
