/** Colour means state, and these are all the states that it can mean. */
export type Tone = 'quiet' | 'active' | 'good' | 'warning' | 'bad';
