// What every result is: plain data with its warnings, which prints, turns into JSON, and says what its report shows.
// No name here is public.

export {};
