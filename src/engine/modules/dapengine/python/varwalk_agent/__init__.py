"""dapengine's agents: code that runs inside LLDB or debugpy and answers what DAP cannot."""
