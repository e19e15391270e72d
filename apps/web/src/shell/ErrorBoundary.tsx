import { Component, type ReactNode } from 'react';
import { Failed } from '../ui/States.js';

/** Catches a page that fails, most often because Les was upgraded and the page's script has gone. */
export class ErrorBoundary extends Component<{ children: ReactNode }, { error?: Error }> {
  override state: { error?: Error } = {};

  static getDerivedStateFromError(error: Error) {
    return { error };
  }

  override render() {
    const { error } = this.state;
    return error ? <Failed error={error} retry={() => location.reload()} /> : this.props.children;
  }
}
