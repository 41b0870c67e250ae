//! The kernels' figures, and the one- and three-address machines that Hamblin is compared with.
