//! Reads and writes files: instances, tours, what LKH and linkern take, and pictures.
