export const PALETTE_KEYS = /Mac|iP/.test(navigator.userAgent) ? '⌘ K' : 'Ctrl K';
