% Runs an Octave plug-in for amp-fd. The work is in a function file, which a plug-in's `clear all` cannot remove.
1;

% Stands in for Octave's own, so that fclose("all") spares the two streams of the exchange.
function status = fclose(stream)
  mlock();
  status = 0;
  if strcmp(stream, "all"), stream = fopen("all"); end
  if isempty(stream), return; end
  if !isnumeric(stream), status = builtin("fclose", stream); return; end
  for id = setdiff(stream, getappdata(0, "amp_fd_streams"))(:)'
    status = min(status, builtin("fclose", id));
  end
end

fclose("all");
addpath(fullfile(fileparts(mfilename("fullpath")), "octave"));
% The plug-in's handle is made here, where none of the server's functions hides one of the same name.
amp_fd_serve(argv(){1}, @(name) str2func(name));
