% Runs an Octave plug-in for amp-fd. src/plugins/foreign/messages.ts describes the messages.
1;

function host_send(kind, payload, type, seconds = 0)
  global host;
  fwrite(host.outbox, [kind, seconds, numel(payload) * sizeof(cast(0, type))], "double");
  fwrite(host.outbox, payload, type);
  fflush(host.outbox);
end

function host_tell(kind, value)
  host_send(kind, uint8(jsonencode(value)), "uint8");
end

function [payload, kind] = host_receive(type)
  global host;
  header = fread(host.inbox, 3, "double");
  if numel(header) < 3, exit(0); end
  kind = header(1);
  payload = [];
  if header(3) > 0, payload = fread(host.inbox, header(3) / sizeof(cast(0, type)), ["*" type]); end
end

function host_fail(fault)
  global host;
  about = struct("message", strtrim(regexprep(fault.message, "\\s+", " ")));
  own = fault.stack(strcmp({fault.stack.file}, host.plugin));
  if !isempty(own) && own(1).line > 0, about.line = own(1).line; end
  host_tell(6, about);
end

% Names the user's own functions that the plug-in can reach, whenever the path has changed.
function host_loaded()
  global host;
  if strcmp(host.path, path()), return; end
  host.path = path();
  files = {host.plugin};
  k = 0;
  while ++k <= numel(files)
    for word = unique(regexp(fileread(files{k}), "[A-Za-z]\\w*", "match"))
      name = [word{1} ".m"];
      for file = {fullfile(fileparts(files{k}), "private", name), file_in_loadpath(name)}
        own = ischar(file{1}) && isfile(file{1}) && !startsWith(file{1}, fullfile(OCTAVE_HOME, "share"));
        if own && !any(strcmp(files, file{1})), files(end + 1) = file; end
      end
    end
  end
  host_tell(7, files);
end

function values = host_doubles(values, count, name)
  if !(isvector(values) && numel(values) == count && isreal(values))
    error("%s is %s, where it needs %d real entries", name, mat2str(size(values)), count);
  end
  values = full(double(values));
end

function image = host_product(kind, vector, count)
  host_send(kind, host_doubles(vector, count, "the vector of a product"), "double");
  image = host_receive("double");
end

function H = host_matrix(trial)
  m = trial.rows;
  n = trial.cols;
  entries = host_receive(merge(strcmp(trial.form, "tiles"), "int16", "double"));
  switch trial.form
    case "products"
      H = struct("rows", m, "cols", n, "forward", @(x) host_product(3, x, n), "adjoint", @(r) host_product(4, r, m));
    case "doubles"
      H = reshape(entries, n, m)';
    otherwise
      % Tiles of 8 x 8, in which pairs of rows are interleaved.
      tiles = ceil([m, n] / 8);
      H = reshape(permute(reshape(entries, 2, 8, 4, tiles(2), tiles(1)), [1 3 5 2 4]), 8 * tiles);
      H = double(H(1:m, 1:n)) * str2double(trial.exactScale);
  end
end

function going = host_report(x)
  global host;
  seconds = toc(host.started);
  if !host.going, error("host:stopped", "report has said no"); end
  % An image is stored row after row.
  if isequal(size(x), host.shape), x = reshape(x.', [], 1); end
  estimate = host_doubles(x, host.cols, "its estimate");
  if host.first, host_loaded(); end
  host_send(2, estimate, "double", seconds);
  [~, kind] = host_receive("uint8");
  going = host.going = kind == 2;
  host.first = false;
  host.started = tic();
end

function host_run(name, trial)
  global host;
  y = host_receive("double");
  H = host_matrix(trial);
  options = trial.options;
  options.seed = trial.seed;
  if isfield(trial, "model"), options.model = trial.model; end
  host.shape = [];
  if isfield(trial, "shape"), host.shape = trial.shape(:)'; end
  if isfield(trial, "shape") && !isfield(options, "shape"), options.shape = host.shape; end
  rand("state", trial.seed);
  randn("state", trial.seed);
  given = {H, y, @host_report, options};
  if nargin(name) >= 0, given = given(1:min(nargin(name), 4)); end
  host.cols = trial.cols;
  host.going = host.first = true;
  host.started = tic();
  try
    feval(name, given{:});
  catch fault
    if !strcmp(fault.identifier, "host:stopped")
      host_fail(fault);
      return;
    end
  end
  host_send(5, [], "uint8");
end

function host_serve(plugin)
  global host;
  crash_dumps_octave_core(false);
  % The exchange keeps standard input and output, so whatever the plug-in prints goes to standard error.
  nowhere = merge(ispc(), "NUL", "/dev/null");
  host = struct("inbox", fopen(nowhere, "rb"), "outbox", fopen(nowhere, "wb"), "plugin", plugin, "path", "");
  dup2(stdin, host.inbox);
  dup2(stdout, host.outbox);
  dup2(stderr, stdout);
  [folder, name] = fileparts(plugin);
  addpath(folder);
  try
    found = canonicalize_file_name(file_in_loadpath([name ".m"]));
    if !strcmp(found, plugin), error("%s comes before it on Octave's path; rename one of them", found); end
    answers = {struct(), struct()};
    if nargout(name) > 0, [answers{1:min(nargout(name), 2)}] = feval(name); end
    about = answers{2};
    about.defaults = answers{1};
    about.version = OCTAVE_VERSION;
  catch fault
    host_fail(fault);
    return;
  end
  host_loaded();
  host_tell(1, about);
  while true
    host_run(name, jsondecode(char(host_receive("uint8")')));
  end
end

host_serve(argv(){1});
