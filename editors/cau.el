;;; cau.el --- CAU for Emacs, through Eglot  -*- lexical-binding: t -*-
;; Load this file from your init file.  It needs cau-lsp on PATH.

(require 'eglot)

(define-derived-mode cau-mode prog-mode "CAU"
  "Major mode for the Calculus of Audited Units."
  (setq-local comment-start "-- ")
  (modify-syntax-entry ?- ". 12")
  (modify-syntax-entry ?\n ">")
  (modify-syntax-entry ?\\ ".")
  (setq-local font-lock-defaults
              `((,(regexp-opt '("let" "in" "inspect" "import" "assert") 'symbols)))))

(defun cau-evaluate ()
  "Evaluate the region, or else the item at point.
The server shows the result, or why it refuses, as a message."
  (interactive)
  (let ((start (eglot--pos-to-lsp-position (if (use-region-p) (region-beginning) (point))))
        (end (eglot--pos-to-lsp-position (if (use-region-p) (region-end) (point)))))
    (jsonrpc-async-request
     (or (eglot-current-server) (user-error "cau-lsp is not running.  Is it on PATH?"))
     :workspace/executeCommand
     `(:command "cau.evaluate"
       :arguments [(,@(eglot--TextDocumentIdentifier) :range (:start ,start :end ,end))])
     :success-fn #'ignore :deferred :workspace/executeCommand :timeout nil)))

(define-key cau-mode-map (kbd "C-c C-e") #'cau-evaluate)
(add-to-list 'auto-mode-alist '("\\.cau\\'" . cau-mode))
(add-to-list 'eglot-server-programs '(cau-mode "cau-lsp"))
(add-hook 'cau-mode-hook #'eglot-ensure)

(provide 'cau)
