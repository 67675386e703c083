//! Reading and replacing users' files safely.
