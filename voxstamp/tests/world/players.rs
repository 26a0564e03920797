//! Many viewers on one streamer, and edits that travel as bytes.
