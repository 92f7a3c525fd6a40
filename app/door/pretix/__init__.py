"""What pretixSCAN and scripts written for pretix need."""
